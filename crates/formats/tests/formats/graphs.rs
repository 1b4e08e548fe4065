//! The graph readers, and the writers of orders.

use iqp_formats::graph::{Format, Plot, ReadOptions, order_csv, read_graph, svg};
use iqp_formats::{Error, Source, Warnings};
use iqp_model::graph::{Graph, Network, Order, Run};

fn read_with(name: &str, text: &str, options: ReadOptions) -> Result<(Network, String), Error> {
    let mut warnings = Warnings::default();
    let network = read_graph(&Source::read(name, text.as_bytes(), &mut warnings)?, options, &mut warnings)?;
    Ok((network, warnings.into_messages().join("\n")))
}

/// The edges as `u-v` and then the isolated vertices, or the rows of a count table.
fn spelt(network: &Network) -> String {
    let entries: Vec<String> = match network {
        Network::Listed(graph) => {
            let name = |v| graph.labels().get(v);
            let is_isolated = |v: &u32| graph.edges().iter().all(|(a, b)| a != v && b != v);
            let isolated = (0..graph.labels().len() as u32).filter(is_isolated).map(|v| name(v).into());
            graph.edges().iter().map(|&(u, v)| format!("{}-{}", name(u), name(v))).chain(isolated).collect()
        }
        Network::Counted(table) => {
            let name =
                |hubs: &[usize]| hubs.iter().map(|&hub| &*table.hubs[hub]).collect::<Vec<_>>().join("&");
            table.types.iter().map(|t| format!("{}={}", name(&t.hubs), t.count)).collect()
        }
    };
    entries.join("|")
}

/// Checks each file's graph, and that its warnings hold the given words, or that it has none.
fn assert_reads(cases: &[(&str, &str, &str, &str)]) {
    for &(name, text, graph, warning) in cases {
        let (network, warnings) =
            read_with(name, text, ReadOptions::default()).unwrap_or_else(|e| panic!("{e}"));
        assert_eq!(spelt(&network), graph, "{text}");
        assert!(
            warnings.contains(warning) && warnings.is_empty() == warning.is_empty(),
            "{text}: {warnings}"
        );
    }
}

#[test]
fn edge_lists_take_any_usual_separator_and_header() {
    let path = "1-2|2-3";
    assert_reads(&[
        ("g", "# note\n1 2\n\n 2\t3 # why\n", path, ""),
        ("g", "Source;Target\r\n1;2\r\n;\r\n2;3\r\n", path, ""),
        ("g", "sep=|\n1|2\n2|3", path, ""),
        ("g", "```\n1, 2\n\"2\" , 3\n```", path, ""),
        ("g", "Id,Target,Source\n7,2,1\n8,3,2", path, "ignored"),
        ("g", ",p,q\n0,1,2\n1,2,3", path, "header"),
        ("g", "My graph\nfrom,to\n1,2\nfrom,to\n2,3", path, "skipped"),
        ("g", "1 2 0,5\n2 3 1,5", path, "weights"),
        ("g", "1 2 {'a': 1, 'b': 2}\n2 3 {}", path, "weights"),
        ("g", "1 2\n2 1\n2 3", path, "merged"),
        ("g", "1 2\n3 3\n2 3", path, "loops"),
        ("g", "New York\tSão Paulo\nNew York\tOslo", "New York-São Paulo|New York-Oslo", ""),
        ("g", "\"Lee, \"\"A\"\"\",Bob\nKim,", "Lee, \"A\"-Bob|Kim", "one label"),
        ("g", "a b\nstart end\nend a", "a-b|a-end|start-end", ""),
        ("g", "who,what\na,b\nb,c", "who-what|a-b|b-c", "--header yes"),
        ("g", "Bob,Ann\nbob,Ann", "Bob-Ann|Ann-bob", "look alike"),
        ("g", "a,b\n#c,d", "a-b", "comment"),
    ]);
}

#[test]
fn options_overrule_the_guesses() {
    let read = |text, format, header| spelt(&read_with("g", text, ReadOptions { format, header }).unwrap().0);
    assert_eq!(read("who,what\na,b", None, Some(true)), "a-b");
    assert_eq!(read("from,to\na,b", None, Some(false)), "from-to|a-b");
    assert_eq!(read("0 1 1", Some(Format::Heads), None), "1-2|1-3");
    assert_eq!(read("name,A\np,1\nq,0", Some(Format::Membership), None), "A-p|q");
}

#[test]
fn tables_keep_their_counts_and_members() {
    assert_reads(&[
        ("g", "hubs,count\nA&C,120\nB,0\n,3", "A&C=120|=3", ""),
        ("g", "Count;Hubs\n1 200;A & C\n2e3;C\n5,0;B", "A&C=1200|C=2000|B=5", ""),
        ("g", "x,y\nhubs,count\nA&C,\"1,000\"\nC&A,1\nTotal,1001", "A&C=1001", "added up"),
        ("g", "name,A,B\np,1,0\nq,1e0,TRUE\nr,0,0", "A-p|A-q|B-q|r", ""),
        ("g", "A,B,C\n1,0,1\n0,1,0", "A-row 1|B-row 2|C-row 1", ""),
        ("g", "A B C\np 1 0 1\nq 0 1 0", "A-p|B-q|C-p", ""),
        ("g", "name,A,B\nA,1,0\np,0,1\np,1,0", "A-A (row 1)|A-p (row 3)|B-p", "repeats"),
        ("g", ",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0", "a-b|b-c", "adjacency"),
    ]);
}

#[test]
fn numbered_formats_keep_isolated_vertices() {
    let graph = "1-2|2-4|3";
    assert_reads(&[
        ("g", "%%MatrixMarket matrix coordinate pattern symmetric\n% c\n4 4 2\n2 1\n4 2", graph, ""),
        ("g", "%%MatrixMarket matrix coordinate real general\n4 4 2\n1 2 -1.5\n4 2 1", graph, "weights"),
        ("g", "%%MatrixMarket matrix array real symmetric\n3 3\n0\n1\n0\n0\n1\n0", "1-2|2-3", ""),
        ("g.mtx", "1 2 1\n1 2", "r1-c2|c1", "not square"),
        ("g", "c hello\np edge 4 2\ne 1 2\ne 4 2", graph, ""),
        ("g.gr", "p tw 4 2\n1 2\n2 4", graph, ""),
        ("g.col", "3\n4 2\ne 1 2\ne 2 4", graph, "no `p` line"),
        ("g", "% c\n4 2\n2\n1 4\n\n2\n", graph, ""),
        ("g.graph", "4 2 11\n9 2 5\n9 1 5 4 6\n9\n9 2 6", graph, "weights"),
        ("g", "2 0 0 2", graph, ""),
        ("g.heads", "0 1\n2 0", "1:1-1:2|2:1-2:2", ""),
    ]);
}

#[test]
fn nested_formats_keep_labels() {
    let gml = r#"Creator "x" graph [ edge [ source 1 target 2 value 3 ] node [ id 1 label "A &amp; B"
        graphics [ id 9 ] ] node [ id 2 ] node [ id 3 label "[c]" ] ]"#;
    let graphml = r#"<graphml><key id="k" for="node" attr.name="label"/><graph><node id="n0">
        <data key="k">A &amp; B</data></node><node id="2"/><node id="n2"><data key="k"><![CDATA[[c]]]></data></node>
        <edge source="n0" target="2"/></graph></graphml>"#;
    let twins = r#"graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]"#;
    assert_reads(&[
        ("g", gml, "A & B-2|[c]", "weights"),
        ("g", graphml, "A & B-2|[c]", ""),
        ("g", twins, "a|a (2)", "repeats"),
    ]);
}

#[test]
fn bad_files_are_refused_with_place_and_cause() {
    let cases = [
        ("g", "a b\nAnn Lee Bob", 2, "quote"),
        ("g", "a,b\n\"c,d", 2, "never closed"),
        ("g", "hubs,count\nA,-1", 2, "whole number"),
        ("g", "hubs,count\nA,1.5", 2, "whole number"),
        ("g", "hubs,count\nA,1.000", 2, "ambiguous"),
        ("g", "hubs,count\nA,1,200", 2, "fields"),
        ("g", "hubs,count\nA&,1", 2, "missing"),
        ("g", "hubs,count\nA,1\nB,1e30", 3, "limit"),
        ("g", "name,A,B\np,1,0\nq,0,2\nr,1,1", 3, "0 or 1"),
        ("g", "0 1 1 0\n1 0 0 1\n1 0 0 1\n0 1 1 0", 1, "header"),
        ("g.mtx", "3 3 2\n1 2", 1, "ends after"),
        ("g.mtx", "3 3 1\n1 4", 2, "between 1 and 3"),
        ("g", "p edge 4000000000 0", 1, "limit"),
        ("g", "p edge 3 3\ne 1 2", 1, "declares 3"),
        ("g.graph", "3 1\n2\n3\n", 2, "list it back"),
        ("g.graph", "4294967296 1\n4294967296", 1, "limit"),
        ("g.heads", "2 1 0", 1, "no tree"),
        ("g", "graph [\n edge [ source 1 target 2 ] ]", 2, "no node"),
        ("g", "graph [\n node [ id 1", 2, "ends before"),
        ("g", "<graphml><graph>\n<node id=\"&big;\"/></graph></graphml>", 2, "big"),
        ("g", "digraph g {\n a -> b }", 1, "DOT"),
    ];
    for (name, text, line, cause) in cases {
        let error = read_with(name, text, ReadOptions::default()).expect_err(text);
        assert!(error.message().contains(cause), "{error}");
        assert_eq!(error.position().map(|place| place.0), Some(line), "{error}");
    }
}

#[test]
fn labels_stay_text_in_csv_and_svg() {
    let labels = ["=1+1", "<b>&\u{1}", "a,\"b\"", "-3"];
    let network = Network::Listed(Graph::new(labels.into_iter().collect(), vec![(0, 1), (1, 2)]));
    let order = Order::Vertices(vec![0, 1, 2, 3]);
    assert_eq!(
        order_csv(&network, &order),
        "position,vertex\n1,\"'=1+1\"\n2,<b>&\u{1}\n3,\"a,\"\"b\"\"\"\n4,-3\n"
    );
    let picture = svg(&Plot { network: &network, order: &order, hubs: &[], cost: 2, bound: 2 });
    assert!(picture.contains(">&lt;b&gt;&amp;\u{fffd}</text>") && picture.matches("<path").count() == 2);

    let (network, _) = read_with("g", "hubs,count\n@<i>,1000", ReadOptions::default()).unwrap();
    let half = Run::Type { index: 0, count: 500 };
    let order = Order::Runs(vec![half, Run::Hub(0), half]);
    assert!(order_csv(&network, &order).ends_with("501,\"'@<i>\",,1\n502,,\"'@<i>\",500\n"));
    let picture = svg(&Plot { network: &network, order: &order, hubs: &[], cost: 250_500, bound: 7 });
    assert!(
        !picture.contains("<i>")
            && picture.contains("250,500, no order is below 7")
            && picture.contains(">500<")
    );
}
