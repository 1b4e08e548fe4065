//! Output files that appear whole or not at all.

use std::fs::{self, File, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

/// A file that is written beside its destination and renamed by [`commit`](Self::commit).
///
/// Dropping it leaves the destination as it was. A device or a pipe is written directly.
#[derive(Debug)]
pub struct OutputFile {
    path: PathBuf,
    /// Opened at the first write, so that a process killed during a long solve leaves nothing behind.
    draft: Option<Draft>,
}

#[derive(Debug)]
struct Draft {
    writer: BufWriter<File>,
    /// The temporary file and the one that it will replace.
    rename: Option<(TempPath, PathBuf)>,
}

impl OutputFile {
    /// Checks that `path` can be written, so call this before the work that fills it.
    pub fn create(path: &Path) -> Result<Self> {
        let draft = Draft::open(path).map_err(|cause| failure(path, &cause))?;
        Ok(Self { path: path.to_owned(), draft: draft.rename.is_none().then_some(draft) })
    }

    /// The destination, as it was given.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes `content` and commits.
    pub fn save(mut self, content: &[u8]) -> Result<()> {
        self.write_all(content).map_err(|cause| failure(&self.path, &cause))?;
        self.commit()
    }

    /// Puts the file in its place.
    pub fn commit(self) -> Result<()> {
        let draft = self.draft.map_or_else(|| Draft::open(&self.path), Ok);
        draft.and_then(Draft::finish).map_err(|cause| failure(&self.path, &cause))
    }
}

fn failure(path: &Path, cause: &io::Error) -> Error {
    Error::io("write", cause).in_file(&path.display().to_string())
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.draft {
            Some(draft) => draft.writer.write(bytes),
            None => self.draft.insert(Draft::open(&self.path)?).writer.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.draft.as_mut().map_or(Ok(()), |draft| draft.writer.flush())
    }
}

impl Draft {
    fn open(path: &Path) -> io::Result<Self> {
        let mut permissions = None;
        let mut target = path.to_owned();
        match OpenOptions::new().append(true).open(path) {
            Ok(existing) => {
                let metadata = existing.metadata()?;
                // `/dev/stdout` may lead to a regular file, which belongs to the shell that opened it.
                if !metadata.is_file()
                    || path.starts_with("/dev/fd")
                    || path.parent() == Some("/dev".as_ref())
                {
                    return Ok(Self { writer: BufWriter::new(existing), rename: None });
                }
                permissions = Some(metadata.permissions());
                // Replace what a symbolic link points to, and keep the link.
                target = fs::canonicalize(path)?;
            }
            Err(cause) if cause.kind() == io::ErrorKind::NotFound && names_a_file(path) => {}
            Err(cause) => return Err(cause),
        }
        let folder = target.parent().unwrap_or(Path::new("."));
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".iqp-")
            .make_in(folder, |name| File::create_new(name))?
            .into_parts();
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        Ok(Self { writer: BufWriter::new(file), rename: Some((temporary, target)) })
    }

    fn finish(self) -> io::Result<()> {
        let file = self.writer.into_inner()?;
        if let Some((temporary, target)) = self.rename {
            file.sync_all()?;
            drop(file);
            temporary.persist(target)?;
        }
        Ok(())
    }
}

fn names_a_file(path: &Path) -> bool {
    path.file_name().is_some() && !path.to_string_lossy().ends_with(std::path::is_separator)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_old_content_stays_until_the_commit() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let mut abandoned = OutputFile::create(&path).unwrap();
        abandoned.write_all(b"half").unwrap();
        abandoned.flush().unwrap();
        drop(abandoned);
        assert_eq!(fs::read_to_string(&path).unwrap(), "old");
        OutputFile::create(&path).unwrap().save(b"new").unwrap();
        assert_eq!(fs::read_to_string(&path).unwrap(), "new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    fn an_unwritable_path_fails_at_once() {
        let folder = tempfile::tempdir().unwrap();
        for path in [folder.path().to_owned(), folder.path().join("missing/out"), folder.path().join("new/")]
        {
            assert!(OutputFile::create(&path).unwrap_err().to_string().contains("cannot write"));
        }
    }
}
