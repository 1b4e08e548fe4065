use iqp_formats::{Error, ReadOptions, Warnings, read_model, read_solution, solution_text};
use iqp_model::{Integer, Rational, Solution, Verdict};

use crate::{read, source};

/// The values for a model whose second column `x2` is a helper.
fn values(text: &str) -> Result<String, Error> {
    let model = source("min\n x1 + x2 + x3 + x4\nbounds\n x2 = 1\ngen\n x1 x3 x4\nend");
    let (model, helpers) = read_model(&model, ReadOptions::default(), &mut Warnings::default())?;
    Ok(read_solution(&source(text), &model, &helpers)?
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join(" "))
}

#[test]
fn every_dialect_gives_the_same_point() {
    let dialects = [
        "# Objective value = 0\nx1 2\nx2 1\nx3 -3.0\nx4 -0\n",
        "solution status: optimal solution found\nobjective value:    0\nx1     2 \t(obj:1)\nx3   -3 \t(obj:1)\n",
        "objective value: 0\nx1 2 (obj:1)\nx3 -3 (obj:1)\nquadobjvar -7.5 (obj:1)\nqmatrixvar 1 (obj:1)\n",
        "=obj= 0\nx3 -3e0\nx1 2\n",
        "objvar 0.0\ni2 2.0\nx3 1\ni4 -3.0\n",
        "Model status\nOptimal\n\n# Primal solution values\nFeasible\nObjective 0\n# Columns 2\nx1 2\nx3 -3\n# Rows 1\nx4 9\n",
        "Model status\nOptimal\n# Columns -2\nx1 2 0\nx3 -3 2\n",
        "<?xml version = \"1.0\"?>\n<CPLEXSolution><header objectiveValue=\"0\"/><variables>\n\
         <variable name=\"x&#49;\" index=\"0\" value=\"2\"/><variable name='x3' value='-3'/></variables></CPLEXSolution>",
    ];
    for text in dialects {
        assert_eq!(values(text).unwrap(), "2 -3 0", "{text}");
    }
    assert_eq!(values("objective value: 1").unwrap(), "0 0 0");
    assert_eq!(values("x1 2.9999999999").unwrap(), "29999999999/10000000000 0 0");
}

#[test]
fn a_file_that_gives_no_single_point_is_refused() {
    let cases = [
        ("x9 1", "`x9` is not a variable"),
        ("x1 1\nx1 2", "second value"),
        ("x1", "a name and a value"),
        ("x1 one", "not a number"),
        ("objvar 0\nb1 1", "`b1` is not a variable"),
        ("=infeas=", "no solution"),
        ("", "no solution"),
        (
            "Model status\nInfeasible\n# Primal solution values\nNone\n# Dual solution values\n# Columns 1\nx1 1",
            "no solution",
        ),
        ("<variables><variable name='x1' value='1'/>", "ends before"),
    ];
    for (text, cause) in cases {
        assert!(values(text).unwrap_err().message().contains(cause), "{text}");
    }
}

#[test]
fn a_written_solution_reads_back_whatever_the_names() {
    let model = read(
        r##"{"names": ["a b", "#c", "", "=obj=", "\"q\"", "line\nbreak", "no solution", "objvar", "é"]}"##,
    );
    let point: Vec<Integer> = (1..=9).map(|k| Integer::from(-10).pow(5 * k)).collect();
    let start = Solution { point: point.clone(), objective: Rational::ZERO };
    for verdict in [Verdict::Optimal(start.clone()), Verdict::Unbounded { start, ray: point.clone() }] {
        let values = read_solution(&source(&solution_text(&model, &verdict)), &model, &[]).unwrap();
        assert!(values.into_iter().eq(point.iter().cloned().map(Rational::from)));
    }
    for verdict in [Verdict::Infeasible, Verdict::Limit { best: None, bound: Some(Rational::ONE) }] {
        assert!(read_solution(&source(&solution_text(&model, &verdict)), &model, &[]).is_err());
    }
}
