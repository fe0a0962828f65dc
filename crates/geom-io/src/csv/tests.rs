//! Tables as people save them, and faulty ones.

use super::*;

fn xy(text: &str) -> Result<Vec<f64>, String> {
    let numbers = |table: Table| table.numbers(&table.require(&["x", "y"])?);
    read(text.as_bytes()).and_then(|parsed| numbers(parsed.value)).map_err(|e| e.to_string())
}

#[test]
fn every_way_of_saving_gives_the_same_numbers() {
    for text in [
        "x,y\n1.5,-2\n3,4000",
        "1.5,-2\r\n\r\n3,4e3\r\n",
        "X;Y\n1,5;-2\n;\n3;4.000,0\n",
        "sep=;\nx;y\n1,5;\u{2212}2\n3;4 000\n",
        "\"x\", \"y\"\n\"1,5\",\"-2\"\n3,4000",
        "Survey, north, 2024\n\nname,y (mm),x (mm),\na,-2,1.5,\n\"b\nc\",4000,3,\n,,,",
        "Run 7,,\nx,y\nmm,mm\n1.5 ,\t-2 \n+3,4D3",
        "# y x\n  -2   1.5\n4000\t3\n",
        "x\ty\n1,5\t-2\n# pause\n3\t4000\t\n",
        "Points\n1.5|-2\n3|4000",
        "p1,1.5,-2\np2,3,4000",
    ] {
        assert_eq!(xy(text), Ok(vec![1.5, -2.0, 3.0, 4000.0]), "{text}");
    }
}

#[test]
fn faults_name_their_line() {
    for (text, cause) in [
        ("x,y\n1,abc\n3,4\n5,6", "line 2: column \"y\": \"abc\" is not a number"),
        ("x,y\nab,cd\n3,4\n5,6", "line 2: column \"x\""),
        ("1,abc\n3,4\n5,6", "line 1: column 2"),
        ("x,y\n1,2\n\nNaN,4", "line 4"),
        ("x,y\n1,1e300", "line 2"),
        ("x,y\n1,2\n#DIV/0!,4\n5,6", "line 3"),
        ("#DIV/0!,#DIV/0!\n3,4\n5,6", "line 1"),
        ("1;2\n#n/a;4\n5;6", "line 2"),
        ("1,2\n####,####\n5,6", "line 2"),
        ("1,2,#REF!\n#¡VALOR!,4,#REF!\n5,6,#REF!", "line 2"),
        ("1.5x,2..0\n3,4\n5,6", "line 1"),
        ("1,abc,def\n3,4,0\n5,6,0", "line 1"),
        ("x,y\n(1),(2)\n3,4", "line 2"),
        ("x,y,note\n1,2,\"5 inch\n3,4,\n5,6,", "line 2: a quote"),
        ("1;2\n3,4\n5,6\n7,8", "line 1"),
        ("7,\n3,4\n5,6", "line 1"),
        ("n/a,n/a,3\n3,4,0\n5,6,0", "line 1"),
        ("x,y\n1,2\n#I/T,4", "line 3"),
        ("n/a,0\n1,2,1,0\n3,4\n5,6", "line 1"),
        ("x,y\n1,2\n3", "line 3: column \"y\" is empty"),
        ("x,y\n1,2\n3,5,4,5", "line 3: 4 cells"),
        ("x,y\n\"1,234\",2.5", "two ways"),
        ("x;y\n1.234;2,5", "two ways"),
        ("x,z\n1,2", "no column \"y\""),
        ("x,y\n", "no rows"),
        ("", "no rows"),
    ] {
        assert!(xy(text).is_err_and(|error| error.contains(cause)), "{text}: {:?}", xy(text));
    }
}

#[test]
fn whatever_may_be_a_row_is_never_passed_over_in_silence() {
    for (text, warning) in [
        ("7 x\n3,4\n5,6", "line 1, \"7 x\""),
        ("0.o,l\n3,4\n5,6", "for the header"),
        ("ab,cd,1\n3,4,0\n5,6,0", "for the header"),
        ("x,y\n1,2\n#3,4\n#YOK,6", "2 row(s) of numbers that start with #, the first on line 3"),
    ] {
        let warnings = read(text.as_bytes()).unwrap().warnings;
        assert!(warnings.concat().contains(warning), "{text}: {warnings:?}");
    }
    assert!(read(b"#####\n# made in 2024\nx,y\n1,2").unwrap().warnings.is_empty());
}

#[test]
fn written_tables_read_back_and_names_stay_text() {
    let (names, mut bytes) = (["=1+1", "a,\"b\""], Vec::new());
    write(&mut bytes, &names, &[0.1 + 0.2, f64::NAN, 1e-30, 2.0]).unwrap();
    assert!(bytes.starts_with(b"\"'=1+1\","));
    let table = read(&bytes).unwrap().value;
    assert_eq!(table.names().unwrap(), names);
    assert_eq!(table.numbers(&[0]).unwrap(), [0.1 + 0.2, 1e-30]);
    assert_eq!((table.cell(0, 1).unwrap(), table.cell(1, 1).unwrap()), (None, Some(2.0)));
}

#[test]
fn a_mark_that_may_separate_thousands_is_never_read_in_silence() {
    for text in ["x;y\n7.250;1\n3.000.000;2", "x\ty\n4,500\t1\n20\t2", "x|y\n4,500|1\n1,000,000|2"]
    {
        assert!(xy(text).is_err_and(|error| error.contains("two ways")), "{text}");
    }
    for (text, warns) in
        [("x;y\n7.250;1", true), ("x y\n7.250 0.5", false), ("x,y\n7.250,1", false)]
    {
        assert_eq!(read(text.as_bytes()).unwrap().warnings.len(), usize::from(warns), "{text}");
    }
}

#[test]
fn a_header_in_a_comment_is_found_or_warned_of() {
    for text in ["# y,x\n\n2,1", "# y, x\n# in mm\n2 1", "## columns: y x\n\n2;1"] {
        assert_eq!(xy(text), Ok(vec![1.0, 2.0]), "{text}");
    }
    let warnings = read(b"# first y and then x\n2,1").unwrap().warnings;
    assert!(warnings[0].contains("not taken for the header"), "{warnings:?}");
}

#[test]
fn coordinates_follow_the_words_of_the_header_and_doubts_are_told() {
    for (header, columns, warnings) in [
        ("posZ,posX,posY", [1, 2, 0], 0),
        ("level,y,x", [2, 1, 0], 1),
        ("a,b,c,wind_x,wind_y,wind_z", [0, 1, 2], 1),
        ("id,z0,x0,y0", [2, 3, 1], 1),
    ] {
        let text = format!("{header}\n{}", "1,".repeat(header.split(',').count()));
        let found = read(text.as_bytes()).unwrap().value.assign(&["x", "y", "z"]).unwrap();
        assert_eq!((found.value, found.warnings.len()), (columns.to_vec(), warnings), "{header}");
    }
}
