use crate::{Folder, SMALL};

#[test]
fn a_chain_through_every_format_ends_where_it_began() {
    let folder = Folder::new();
    for step in ["small.lp a.MPS.gz", "a.MPS.gz b.qplib", "b.qplib c.txt --to lp", "c.txt d.json"] {
        let run = folder.run(&format!("convert {step}"));
        assert_eq!((run.text(0), &*run.stderr), ("", ""));
    }
    assert!(std::fs::read(folder.path("a.MPS.gz")).unwrap().starts_with(b"\x1f\x8b"));
    assert_eq!(folder.read("d.json"), folder.pipe(SMALL.as_bytes(), "convert - - --to json").text(0));
}

#[test]
fn a_row_is_scaled_with_a_warning() {
    let run = Folder::new().pipe(br#"{"A": [["1/3", 0.5]], "b": [2]}"#, "convert - - --to lp");
    assert!(run.text(0).contains(" c1: + 1 x1 + 1.5 x2 <= 6\n"), "{}", run.stdout);
    assert!(run.stderr.starts_with("warning: rows with fractions are scaled"));
}

#[test]
fn a_refusal_leaves_the_target_as_it_was() {
    let folder = Folder::new();
    folder.pipe(br#"{"c": ["1/3"]}"#, "convert - small.lp").assert_refused("no exact decimal");
    folder.run("convert small.lp out.xyz").assert_refused("names no format");
    folder.run("convert small.lp -").assert_refused("--to");
    folder.run("convert small.lp missing/out.lp").assert_refused("cannot write");
    assert_eq!(folder.read("small.lp"), SMALL);
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 1);
}
