use super::*;

fn parsed(text: &str) -> BoxList {
    BoxList::parse(text.as_bytes()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn sizes(list: &BoxList) -> Vec<[u32; 2]> {
    list.sizes().into_iter().map(Into::into).collect()
}

#[track_caller]
fn assert_reads(texts: &[&str], expected: &[[u32; 2]]) {
    for text in texts {
        let list = parsed(text);
        assert_eq!((sizes(&list), list.warnings), (expected.to_vec(), Vec::new()), "{text}");
    }
}

fn refusal(text: &str) -> String {
    BoxList::parse(text.as_bytes()).expect_err(text).to_string()
}

#[test]
fn all_that_version_1_took_gives_the_same_boxes() {
    let texts = [
        "3,4\n50,6",
        "\u{feff}width,height\r\n3,4\r\n\r\n50,6\r\n,\r\n",
        "sep=;\nMy boxes\nname;Height;Width\na;4,0;3\nb;6;50\n",
        "# boxes\r\"3\", \"4\"\r50.0,6\r",
        "3.00E+00;4e0\n5,00E+01;6",
        "3 4\n 50  6\n",
        "3|4\n+50\t006\t\t\n",
        "width,height\n3;4\n# 7,8\n50 6\n",
        "\"width,height\"\n\"3,4\"\n\"50 6\"\n",
        "\"name,width,height\",,\n\"a,3,4\",,\n\"b,50,6\",,\n",
        "\"A title\nname,width,height\n12\" tile,3,4\n\"open,50,6\n",
        "name,width,height\n\",3,4\n\",50,6\n",
        "name;width;height\nTile 1,2;3;4\n#2;50;6\n",
        "w,h\nwide,high\n\nw,width,height\n1,3,4\n1,50,6\n",
    ];
    assert_reads(&texts, &[[3, 4], [50, 6]]);
    let utf16 = "\u{feff}width\theight\r\n3\t4\r\n50\t6\r\n".encode_utf16().flat_map(u16::to_le_bytes);
    assert_eq!(sizes(&BoxList::parse(&Vec::from_iter(utf16)).unwrap()), [[3, 4], [50, 6]]);
}

#[test]
fn a_quoted_name_may_hold_anything() {
    for (row, name) in [
        ("\"Tile 1,2\",30,40,", "Tile 1,2"),
        (" \"Tile 1,2\" , 30, 40", "Tile 1,2"),
        ("\"a;1;2\",30,40", "a;1;2"),
        ("a|1|2,30,40", "a|1|2"),
        ("\"the \"\"big\"\" one\",30,40", "the \"big\" one"),
        ("\"Tile,1,2\n# more\nlines\",30,40", "Tile,1,2\n# more\nlines"),
        ("\"# 1\",30,40", "# 1"),
        ("door,30,40,\"a note\nof two lines\"", "door"),
        ("\"Tile 1 2\" 30 40", "Tile 1 2"),
    ] {
        let list = parsed(&format!("name,width,height,note\n{row}\nwall,5,6\n"));
        assert_eq!((sizes(&list), &list.warnings[..]), (vec![[30, 40], [5, 6]], &[][..]), "{row}");
        assert_eq!(list.boxes[0].name.as_deref(), Some(name));
        assert_eq!((list.boxes[0].line, list.boxes[1].line), (2, 2 + row.lines().count()));
    }
}

#[test]
fn columns_are_found_by_their_usual_titles() {
    let texts = [
        "h,w\n4,3\n6,50",
        "Part\tWidth (px)\tHeight [px]\na\t3\t4\nb\t50 px\t6px",
        "width_px,height_px,\"a;b\"\n3,4,x\n50,6,y",
        "door,3,4\n7,50,6",
        "width,height\n3,4\nheight,width\n6,50",
        "Their width and height\nwidth,height\n3,4\n50,6",
    ];
    assert_reads(&texts, &[[3, 4], [50, 6]]);
}

#[test]
fn a_quantity_repeats_its_box_in_place() {
    let texts = [
        "ID,WIDTH,HEIGHT,COPIES\n0,3,4,2\n1,9,9,0\n2,50,6,1",
        "Qty.;width;height\n2,0;3;4\n;50;6",
        "width,height,count,quantity\n3,4,7,2\n50,6,7",
    ];
    assert_reads(&texts, &[[3, 4], [3, 4], [50, 6]]);
    assert_eq!(parsed("width,height,qty\n1,1,262144").boxes.len(), 262_144);
    for last in ["1,1,2", "1,1,1e30"] {
        let message = refusal(&format!("width,height,qty\n1,1,262143\n{last}"));
        assert!(message.contains("line 3") && message.contains("limit of 262144 boxes"), "{message}");
    }
}

#[test]
fn fractions_are_rounded_up_and_an_empty_box_keeps_its_place() {
    let texts = [
        "171.25,28\n0,0\n203.875,1024",
        "171,25;28,000000000000004\n0;0,0\n203,875;1.024",
        "\"171,25\",28\n0,0\n2.035E+02,1 024",
        "171.5,28\n0,0\n204,\"1,024\"",
        "171.001,27.500\n0.000,0.000\n204.000,1024.000",
    ];
    assert_reads(&texts, &[[172, 28], [0, 0], [204, 1024]]);
    assert_reads(&["12.000,30.500", "12;30,5\n"], &[[12, 31]]);
    assert_reads(&["1,048,576;1,000", "1.048.576;1.000,0"], &[[1 << 20, 1000]]);
}

#[test]
fn a_number_with_two_meanings_is_refused() {
    for text in ["1.024,4", "1.024;2.048", "1.024;1.5\n1;1,5", "width;height;qty\n3;4;1.024"] {
        assert!(refusal(text).contains("Write 1.0240 or 1024"), "{text}");
    }
}

#[test]
fn a_bad_row_is_named() {
    for row in
        ["-3,4", "3", "3,", "3,4,5", "1.2.3,4", "x,y", "#N/A,4", "inf,4", "1e999,4", "3,1048577", "é,4"]
    {
        let message = refusal(&format!("width,height\n1,1\n{row}\n"));
        assert!(message.contains("line 3") && message.contains(row), "{message}");
    }
    for text in
        ["3,4,5", "#N/A,4,5", "name,width,height\n\"Tile 1,2\",30,", "name,width,height\n\"Tile,1,2\",,"]
    {
        assert!(refusal(text).contains("name them all in a header"), "{text}");
    }
}

#[test]
fn what_may_be_misread_gives_one_warning() {
    for (text, boxes, expected) in [
        (
            "name,width,height\n# 1,3,4\n# 2,5,6\na,7,8",
            1,
            "Line 2, \"# 1,3,4\", is left out as a comment. There are 2",
        ),
        ("3,4\nwidth,height\n5,6", 1, "Line 1, \"3,4\", is left out, since it is above the header"),
        ("name,width,height,note\nTile 1,2,30,40,", 1, "has more cells than the header"),
        ("width,height,qty\n3,4,many\n3,4,2.5", 2, "counts once. There are 2"),
        ("name,width,height\na,3,4\nTotal,3,4", 2, "If it is a sum"),
    ] {
        let list = parsed(text);
        assert!(list.boxes.len() == boxes && list.warnings.len() == 1, "{list:?}");
        assert!(list.warnings[0].contains(expected), "{list:?}");
    }
}
