use iqp_formats::{ErrorKind, Format};

use crate::{assert_every_cut_refused, assert_refused, assert_same, try_read};

/// Two variables in `[0, 5]`, of the types 1 and 2.
const FILE: &str = "! remark\nname\nQGB\nMaximize\n2 variables\n1\n2 1 3\n1\n0\n7#constant\n1e9\n\
                    0\n0\n5\n0\n1\n1\n2 2\n0\n0\n0\n0\n1\n2 y\n0\n";

#[test]
fn an_entry_is_halved_and_not_mirrored() {
    assert_same(FILE, "max\n x + y + 7 + [ 3 x * y ] / 2\nbounds\n x <= 5\ngen\n x\nbin\n y\nend");
}

#[test]
fn a_miscounted_or_ambiguous_file_is_refused() {
    let cases = [
        ("\n1\n2 1 3", "\n0\n2 1 3", "default of the linear"),
        ("2 y\n0\n", "2 y\n0\n0\n", "goes on"),
        ("2 y", "2 x1", "two variables"),
        ("\n1\n2 2\n", "\n2\n2 2\n2 1\n", "twice"),
        ("2 2\n", "2 3\n", "type"),
        ("1e9", "0", "positive"),
    ];
    for (old, new, cause) in cases {
        assert_refused(&FILE.replace(old, new), cause);
    }
    assert_every_cut_refused(FILE, Format::Qplib);
}

#[test]
fn a_small_file_cannot_declare_a_large_model() {
    let declaring = |n: &str| FILE.replace("2 variables", n);
    for text in
        [declaring("999999"), declaring(&"9".repeat(30)), declaring("90000").replace("\n5\n", "\n1e9999\n")]
    {
        assert_eq!(try_read(&text, None).unwrap_err().kind(), ErrorKind::TooLarge);
    }
    assert_refused(&FILE.replace("\n1\n2 1 3", "\n99999999999999\n2 1 3"), "quadratic objective terms");
}
