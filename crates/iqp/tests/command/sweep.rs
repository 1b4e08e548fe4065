use super::Folder;

/// With `budget = s ≥ 0` and `least = 0`, the optimum is `⌊s²/4⌋`.
const AREA: &str = "Maximize\n obj: [ 2 x * y ] / 2\nSubject To\n budget: x + y <= 1\n least: x >= 0\n \
                    gap: -99 <= x - y <= 99\nGenerals\n x y\nEnd\n";

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("area.lp", AREA);
    folder
}

#[test]
fn each_line_gets_its_result_in_order() {
    let lines: String = (0..300).map(|s| format!("{s}\n")).collect();
    for threads in [1, 3] {
        let arguments = format!("sweep area.lp - --json --threads {threads}");
        let run = folder().pipe(format!("budget\n{lines}").as_bytes(), &arguments);
        assert_eq!(run.text(0).lines().count(), 302);
        for (s, result) in run.json(0)["results"].as_array().unwrap().iter().enumerate() {
            assert_eq!(result["sides"]["budget"], s.to_string());
            assert_eq!(result["objective"], (s * s / 4).to_string());
        }
    }
}

#[test]
fn the_table_repeats_its_input_and_keeps_labels_as_text() {
    let folder = folder();
    folder.write("values.csv", "scenario,budget,least\n=1+1,4,0\n\"a, b\",9/2,3\nnone,1,2\n");
    let expected = "label,budget,least,status,objective,bound,x,y,ray\n\"'=1+1\",4,0,optimal,4,4,2,2,\n\
                    \"a, b\",9/2,3,optimal,3,3,3,1,\nnone,1,2,infeasible,,,,,\n";
    assert_eq!(folder.run("sweep area.lp values.csv").text(0), expected);
    assert_eq!(folder.run("sweep area.lp values.csv -o out.csv").text(0), "");
    assert_eq!(folder.read("out.csv"), expected);
    folder.run("sweep area.lp values.csv -o values.csv").assert_refused("replace the input");
}

#[test]
fn an_unbounded_line_has_its_ray() {
    let folder = folder();
    folder.write("open.lp", "Maximize\n obj: x\nSubject To\n c: x >= 1\nGenerals\n x\nEnd\n");
    let run = folder.pipe(b"c\n5\n", "sweep open.lp -");
    let line = run.text(0).lines().nth(1).unwrap();
    assert!(line.starts_with("5,unbounded,") && line.ends_with(",(1)"), "{line}");
}

#[test]
fn numbers_are_read_as_spreadsheets_write_them() {
    let cases = [
        ("budget;least\n1.234,5;0\n", "2469/2"),
        ("budget;least\n0,125;0\n", "1/8"),
        ("budget;least\n-1 200;0\n", "-1200"),
        ("budget,least\n\"1,234,567\",0\n", "1234567"),
        ("budget,LEAST,note\n1.125,0,checked\n", "9/8"),
        ("Plan for the budget\n\nbudget\n1E+20\n", "100000000000000000000"),
        ("\u{feff},gap.upper,budget\r\n0,5,7\r\n", "7"),
    ];
    for (table, value) in cases {
        let object = folder().pipe(table.as_bytes(), "sweep area.lp - --json").json(0);
        assert_eq!(object["results"][0]["sides"]["budget"], value, "{table}");
    }
}

#[test]
fn a_bad_table_is_refused_before_any_solve() {
    let cases = [
        ("", "empty"),
        ("budget\n", "no line of values"),
        ("note\nhigh\n", "no row named `note`"),
        ("budget,lest\n1,2\n", ":1:8: the model has no row named `lest`"),
        ("gap\n1\n", "add `.lower` or `.upper`"),
        ("budget,budget.upper\n1,2\n", "an earlier column"),
        ("budget,least\n1,0\n2\n", "the value for `least` is missing"),
        ("budget,least\n1,0\n2,x\n", ":3:3: `x` is not a number"),
        ("budget,least\n1,0,0\n", "3 fields"),
        ("budget;least\n1.000;0\n", "ambiguous"),
        ("budget;least\n1,000;0\n", "ambiguous"),
    ];
    for (table, cause) in cases {
        folder().pipe(table.as_bytes(), "sweep area.lp -").assert_refused(cause);
    }
}

#[test]
fn a_line_that_stops_at_a_limit_sets_the_exit_code() {
    let object = folder().pipe(b"budget\n7\n", "sweep area.lp - --json --time-limit 0").json(3);
    assert_eq!(object["results"][0]["status"], "limit");
}
