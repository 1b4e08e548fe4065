//! Doubtful conventions that a reader or writer applied.

/// Warnings in order of appearance, at most one of each kind.
#[derive(Clone, Debug, Default)]
pub struct Warnings(Vec<(&'static str, String)>);

impl Warnings {
    /// Records `message()` unless this `kind` was recorded before.
    pub fn warn(&mut self, kind: &'static str, message: impl FnOnce() -> String) {
        if self.0.iter().all(|(seen, _)| *seen != kind) {
            self.0.push((kind, message()));
        }
    }

    /// The messages.
    pub fn into_messages(self) -> Vec<String> {
        self.0.into_iter().map(|(_, message)| message).collect()
    }
}
