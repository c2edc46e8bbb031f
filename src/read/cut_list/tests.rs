use std::io::{Cursor, Write};

use encoding_rs::{EUC_KR, GBK, KOI8_R, SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use tempfile::TempDir;

use crate::Result;
use crate::read::materials::check_one;
use crate::read::{self, Input, Options, PieceReading};

fn read_as(name: &str, bytes: impl AsRef<[u8]>, options: &Options) -> Result<PieceReading> {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, bytes).unwrap();
    read::pieces(&[Input { path, quantity: None }], options)
}

fn list(text: &str) -> PieceReading {
    read_as("list.csv", text, &Options::default()).unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Each piece as `2 lid 400x250`.
fn parts(reading: &PieceReading) -> Vec<String> {
    let part = |piece: &crate::model::Piece| {
        let size = piece.shape.bounds().size();
        format!("{} {} {}x{}", piece.quantity, piece.name, size.width, size.height)
    };
    reading.pieces.iter().map(part).collect()
}

fn says(reading: &PieceReading, words: &str) -> bool {
    reading.warnings.iter().any(|warning| warning.contains(words))
}

#[test]
fn inches_are_read_however_they_are_typed() {
    for (rows, is_guess) in [
        ("name,length,width\nlid,\"27.5\"\"\",10\"", false),
        ("name, length, width\n\"lid\", \"27.5\"\"\", 10''", false),
        ("name,length,width\nlid,2' 3 1/2\",10 in.", false),
        ("name;length;width\nlid;2′-3½″;10”", false),
        ("name,length (\"),width [in]\nlid,27-1/2,10", false),
        ("name;length in inches;width_in\nlid;27.500;10,000", false),
        ("name,length,width\n,(in),(in)\nlid,27\u{A0}1/2,10", false),
        ("name,length,width,unit\nlid,27.5,10,inch", false),
        ("name,size\nlid,27 1/2 x 10 in", false),
        ("name,length (in),width\nlid,27.5,10", true),
        ("name,length,width\nlid,27.5\",10", true),
        ("name,length,width\nlid,27 1/2,10", true),
    ] {
        let reading = list(rows);
        assert_eq!((parts(&reading), says(&reading, "no unit")), (vec!["1 lid 698.5x254".into()], is_guess), "{rows}");
    }
    let mixed = list("name,length,width\nlid,1'200,2in\nbase,1 200,50");
    assert!(parts(&mixed) == ["1 lid 1200x50.8", "1 base 1200x50"] && says(&mixed, "millimetres, despite `2in`"));
}

#[test]
fn the_headings_of_programs_and_languages_are_known() {
    for rows in [
        "No.;Designation;Quantity;Length - raw;Width - raw;Length;Width;Edge Length 1\nA;lid;3;~ 410 mm;260 mm;400 mm;250 mm;oak",
        "Name,Count,Finished length,Finished width,Length,Width\nlid,3,400,250,410,260",
        "Name,Qty,Length (finished),Width (finished),Cut length,Cut width\nlid,3,410,250,,260",
        "Sep=,\nType,Name,Length,Width,Quantity,Can Rotate (0 = No / 1 = Yes / 2 = Same As Material)\nPanel,lid,410,260,3,2",
        "Part #,Description,Copies,Thickness(T),Width(W),Length(L),Material Type,Material Name\n,lid,3,9,260,410,Sheet,Ply",
        "ITEM NO.,PART NUMBER,QTY.,Bounding Box Length,Bounding Box Width,Sheet Metal Thickness\n1,lid,3,410,260,2",
        "Part name,Quantity,Width (cm),Length (cm),Height (cm)\nlid,3 pcs,26,41,1.2",
        "Part name,Quantity,Length,Width,Height\nlid,3,410,12,260",
        "Bezeichnung;Stück;Zuschnittlänge;Zuschnittbreite;Fertiglänge;Fertigbreite\nlid;3;410;260;400;250",
        "Désignation;Qté;Longueur brute;Largeur brute\nlid;3;410;260",
        "Наименование;Кол-во;Длина, см;Ширина, см\nlid;3 шт.;41;26",
        "名称,数量,长度（毫米）,宽度（毫米）\nlid,３,４１０,２６０",
        "Part,L,W,Qty required\n-,mm,mm,pcs\nlid,410,260,3\nspare,0,0,0\n-,-,-,-",
        "Part,L,W,Qty\nlid,410,260,3x",
        "Drawing,Length,Width,Qty\nlid,410,260,3",
    ] {
        assert_eq!(parts(&list(rows)), ["3 lid 410x260"], "{rows}");
    }
}

#[test]
fn titles_totals_and_rows_that_are_off_give_no_pieces() {
    let reading = list(
        "File,shed.skp\nLength,Width,Qty,Label,Enabled\nWalls\n90,40,2,Total station mount,TRUE\n?,?,1,old,no\n\
         Length,Width,Qty,Label,Enabled\n30,20,1,peg,\nTotal parts,,3\n120,60,3,Summe:\n",
    );
    assert_eq!(parts(&reading), ["2 Total station mount 90x40", "1 peg 30x20"]);
    assert!(
        says(&reading, "switched off: 1, the first on line 5") && says(&reading, "no size: 3, the first on line 3")
    );
    assert_eq!(parts(&list("name,length,width,use\na,9,8,x\nb,7,6,")), ["1 a 9x8"]);
    assert_eq!(parts(&list("name,length,width,skip\na,9,8,x\nb,7,6,")), ["1 b 7x6"]);
}

#[test]
fn a_price_is_no_quantity() {
    let reading = list("name,length,width,qty,amount\nlid,9,8,,12");
    assert!(parts(&reading) == ["1 lid 9x8"] && says(&reading, "`amount` is not read"));
}

#[test]
fn answers_and_grain_become_angles() {
    let angles = |rotation: &str, grain: &str| {
        let reading = list(&format!("length;width;rotation;grain\n9;8;{rotation};{grain}"));
        reading.pieces[0].listed_angles().map(<[f64]>::to_vec)
    };
    assert_eq!([angles("1", ""), angles("yes", "none"), angles("", "0")], [None, None, None]);
    assert_eq!([angles("0", ""), angles("No", "")].map(Option::unwrap), [[0.0], [0.0]]);
    assert_eq!([angles("1", "L"), angles("", "yes")].map(Option::unwrap), [[0.0, 180.0], [0.0, 180.0]]);
    assert_eq!([angles("0", "width"), angles("0 1", "L")].map(Option::unwrap), [[90.0, 270.0], [0.0, 1.0]]);
}

#[test]
fn what_cannot_be_understood_is_refused() {
    for (rows, cause) in [
        ("file,length,width\nlid.dxf,9,8", "no such file"),
        ("length,width,height\n900,,18", "only one side"),
        ("length,width,qty,count\n9,8,1,2", "mean the same"),
        ("length,width,enabled\n9,8,perhaps", "no answer to `enabled`"),
        ("length,width,grain\n9,8,diagonal", "how the grain runs"),
        ("length,width,qty\n9,8,2 pairs", "not a quantity"),
        ("length,width\n720/300,8", "not a length"),
    ] {
        let error = read_as("list.csv", rows, &Options::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn two_materials_are_never_nested_together() {
    const ROWS: &str = "name,length,width,thickness,material\na,9,8,12,Oak ply\nb,9,8,1.2cm,oak  PLY\nc,9,8,4,Oak ply\n\
        d,9,8,4,Cork\ne,9,8,,";
    let all = list(ROWS);
    let error = check_one(&all.pieces, false).unwrap_err().to_string();
    assert!(error.contains("materials: `Oak ply 12 mm`, `Oak ply 4 mm`, `Cork 4 mm`, `none`"), "{error}");
    let chosen = |wanted: &str| {
        let mut options = Options::default();
        options.garment.fabric = Some(wanted.into());
        let reading = read_as("list.csv", ROWS, &options)?;
        check_one(&reading.pieces, false).map(|()| reading.pieces.iter().map(|piece| &*piece.name).collect::<String>())
    };
    assert_eq!(["oak ply 12mm", "12", "cork", "none"].map(|name| chosen(name).unwrap()), ["ab", "ab", "d", "e"]);
    assert!(chosen("oak").unwrap_err().to_string().contains("different materials"));
    assert!(chosen("teak").unwrap_err().to_string().contains("choose among `Oak ply 12 mm`"));
    assert!(check_one(&list("length,width,qty,material\n9,8,1,cork\n9,8,0,felt").pieces, false).is_ok());
}

#[test]
fn code_pages_are_guessed_aloud_and_can_be_stated() {
    for (encoding, headings, name, said) in [
        (WINDOWS_1251, "name;length;width", "Боковая стенка", "Windows-1251"),
        (KOI8_R, "Имя;Длина;Ширина", "Дно", "KOI8"),
        (GBK, "名称;长度;宽度", "侧板", "GBK"),
        (SHIFT_JIS, "品名;長さ;幅", "天板", "Shift_JIS"),
        (EUC_KR, "이름;길이;폭", "선반", "EUC-KR"),
        (WINDOWS_1252, "Name;Länge;Breite", "Tür", "Windows-1252"),
    ] {
        let text = format!("{headings}\n{name};9;8\n");
        let bytes = encoding.encode(&text).0;
        let guessed = read_as("list.txt", &bytes, &Options::default()).unwrap();
        assert!(guessed.pieces[0].name == name && says(&guessed, said) && says(&guessed, "--encoding"), "{guessed:?}");
    }
    let mut options = Options::default();
    options.list.encoding = Some("cp1251".parse().unwrap());
    let stated = read_as("list.csv", b"name,length,width\n\xC0,9,8", &options).unwrap();
    assert_eq!((&*stated.pieces[0].name, stated.warnings.len()), ("А", 0));
}

fn zipped(parts: &[(String, String)]) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in parts {
        archive.start_file(name, zip::write::SimpleFileOptions::default()).unwrap();
        archive.write_all(contents.as_bytes()).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// Worksheets by name. Semicolons part their rows and commas their cells; one that begins with `<` is taken as it is.
fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KINDS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.starts_with('<') => text.to_owned(),
        Ok(number) => format!("<c><v>{number}</v></c>"),
        Err(_) => format!("<c t='inlineStr'><is><t>{text}</t></is></c>"),
    };
    let link =
        |id: usize, kind: &str, to: &str| format!("<Relationship Id='r{id}' Type='{KINDS}/{kind}' Target='{to}'/>");
    let (mut parts, mut names, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        let row = |row: &str| format!("<row>{}</row>", row.split(',').map(cell).collect::<String>());
        let rows: String = rows.split(';').map(row).collect();
        parts
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
        let state = if *name == "Old" { "hidden" } else { "visible" };
        names += &format!("<sheet name='{name}' state='{state}' r:id='r{id}'/>");
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
    }
    let main = link(0, "officeDocument", "xl/workbook.xml");
    parts.push(("_rels/.rels".into(), format!("<Relationships>{main}</Relationships>")));
    parts.push(("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")));
    parts.push(("xl/workbook.xml".into(), format!("<workbook xmlns:r='{KINDS}'><sheets>{names}</sheets></workbook>")));
    zipped(&parts)
}

/// A row of headings, and under it `copies` rows whose three cells are all 30.
fn ods(copies: u32) -> Vec<u8> {
    let heading =
        |text| format!("<table:table-cell office:value-type='string'><text:p>{text}</text:p></table:table-cell>");
    let content = format!(
        "<office:document-content xmlns:office='o' xmlns:table='t' xmlns:text='x'><table:table table:name='Parts'>\
         <table:table-row>{}</table:table-row><table:table-row table:number-rows-repeated='{copies}'>\
         <table:table-cell office:value-type='float' office:value='30' table:number-columns-repeated='3'/>\
         </table:table-row><table:table-row table:number-rows-repeated='1000000'>\
         <table:table-cell table:number-columns-repeated='1024'/></table:table-row></table:table></office:document-content>",
        ["Length", "Width", "Qty"].map(heading).concat()
    );
    let kind = "application/vnd.oasis.opendocument.spreadsheet";
    let parts = [("mimetype", kind), ("META-INF/manifest.xml", "<manifest/>"), ("content.xml", &content)];
    zipped(&parts.map(|(name, contents)| (name.into(), contents.into())))
}

#[test]
fn a_workbook_gives_the_parts_of_all_its_lists() {
    let book = xlsx(&[
        ("Cover", "Garden shed"),
        ("Walls", "Shed;Name,Length,Width,Qty;wall,1.125,80,<c><f>2*3</f><v>6</v></c>"),
        ("Roof", "Name,Width,Height;felt,70,60"),
        ("Stock", "Length,Width,Qty;2440,1220,5"),
        ("Old", "Length,Width;5,5"),
    ]);
    let all = read_as("shed.xlsx", &book, &Options::default()).unwrap();
    assert_eq!(parts(&all), ["6 wall 1.125x80", "1 felt 70x60"]);
    assert!(says(&all, "read `Walls`, `Roof`, and not `Cover`, `Stock`, `Old`"));
    let mut options = Options::default();
    options.list.worksheets = vec!["roof".into()];
    let roof = read_as("shed", &book, &options).unwrap();
    assert!(parts(&roof) == ["1 felt 70x60"] && roof.warnings.is_empty());
    assert_eq!(parts(&read_as("a.ods", ods(2), &Options::default()).unwrap()), ["30 30x30 30x30"; 2]);
}

#[test]
fn a_workbook_that_is_damaged_or_swells_is_refused() {
    let far_cells = "<c r='XFD1'><v>1</v></c>";
    let wide: Vec<String> = (1..200).map(|row| far_cells.replace("D1", &format!("D{row}"))).collect();
    let padding = " ".repeat(crate::limits::WORKBOOK_BYTES.most as usize + 1);
    for (bytes, cause) in [
        (xlsx(&[("A", "Length,Width,Qty;9,8,<c><f>2*3</f></c>")]), "row 2 of `A`: a formula has no saved result"),
        (xlsx(&[("A", "Length,Width;9,<c t='d'><v>2020-03-04</v></c>")]), "a date"),
        (xlsx(&[("A", "Length,Width;9,8")])[..200].to_vec(), "cannot be read as a workbook"),
        (xlsx(&[("A", &wide.join(";"))]), "cells in a workbook"),
        (zipped(&[("xl/workbook.xml".into(), padding)]), "bytes in a workbook"),
        (ods(1_000_000), "in a workbook"),
    ] {
        let error = read_as("a.xlsx", bytes, &Options::default()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
