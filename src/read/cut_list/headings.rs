//! What a column's heading means, in the words of people and of cut-list programs.

use std::collections::HashMap;
use std::sync::LazyLock;

use crate::read::length;
use crate::read::text::excerpt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Column {
    File,
    Name,
    Length,
    Width,
    Height,
    Depth,
    /// All the sides in one cell: `720 x 300`.
    Size,
    Thickness,
    Unit,
    Quantity,
    Material,
    Rotations,
    MayRotate,
    Grain,
    Mirror,
    Priority,
    Quality,
    Enabled,
    Disabled,
}

impl Column {
    /// In the order in which they become a rectangle's sides.
    pub const SIDES: [Self; 4] = [Self::Length, Self::Width, Self::Height, Self::Depth];

    /// Whether a second column of this meaning fills the gaps of the first. An `Amount` beside a `Qty` is a price.
    pub fn takes_several(self) -> bool {
        self.is_measure() || matches!(self, Self::Name | Self::File)
    }

    fn is_measure(self) -> bool {
        Self::SIDES.contains(&self) || matches!(self, Self::Size | Self::Thickness)
    }
}

/// Headings in the form that [`key`] gives. Where a column has several lines, the earlier is preferred.
const WORDS: &[(Column, &str)] = &[
    (Column::File, "file filename filepath path dxf dxffile datei dateiname fichier archivo arquivo bestand plik файл"),
    (Column::File, "drawing zeichnung dessin чертеж чертёж 文件 ファイル 파일"),
    (Column::Name, "name partname nom nombre nome naam namn nazwa nazev название имя назва 名称 名稱 名前 이름"),
    (Column::Name, "label designation bezeichnung benennung наименование найменування 品名 部品名 품명 부품명"),
    (Column::Name, "part piece component componentname teil bauteil pieza peca pezzo onderdeel деталь 部件 零件"),
    (Column::Name, "description beschreibung descripcion descricao descrizione omschrijving opis описание"),
    (Column::Name, "partnumber partno partid reference ref обозначение"),
    (Column::Name, "item"),
    (Column::Length, "length len lange laenge longueur largo longitud comprimento lunghezza lengte langd dlugosc"),
    (Column::Length, "l delka длина довжина 长 长度 長 長度 長さ 길이"),
    (Column::Width, "width breadth breite largeur ancho anchura largura larghezza breedte bredd szerokosc sirka"),
    (Column::Width, "w b ширина 宽 宽度 寬 寬度 幅 横 폭 너비 가로"),
    (Column::Height, "height hohe hoehe hauteur alto altura altezza hoogte hojd wysokosc vyska"),
    (Column::Height, "h высота висота 高 高度 高さ 縦 높이 세로"),
    (Column::Depth, "depth tiefe profondeur profundidad profundidade profondita diepte глубина 深度 奥行"),
    (Column::Size, "size dimensions masse abmessungen medidas размер размеры 尺寸 寸法"),
    (Column::Thickness, "thickness thick thk dicke starke staerke epaisseur espesor grosor espessura spessore dikte"),
    (Column::Thickness, "t gauge tjocklek grubosc tloustka толщина товщина 厚 厚度 厚さ 厚み 板厚 두께"),
    (Column::Unit, "unit units einheit unite unidad 单位 単位"),
    (Column::Quantity, "quantity qty count copies pcs anzahl menge stuck stueck stuckzahl stk quantite qte cantidad"),
    (Column::Quantity, "quantidade qtd quantita qta aantal antal ilosc pocet количество колво кількість"),
    (Column::Quantity, "数量 數量 枚数 個数 수량 개수"),
    (Column::Quantity, "pieces amount quan qnty cant anz noof nooff numberofpieces numberofparts кол шт q"),
    (Column::Material, "materialname nomdelamatiere nommatiere"),
    (Column::Material, "material fabric werkstoff matiere materiau materiale materiaal материал матеріал"),
    (Column::Material, "stock species 材料 材质 材質 재질 재료"),
    (Column::Material, "materialtype"),
    (Column::Rotations, "rotations rotation angles drehung rotacion rotacao rotazione поворот вращение 旋转 回転 회전"),
    (Column::MayRotate, "canrotate mayrotate rotate allowrotation allowrotate rotatable canturn drehbar drehen girar"),
    (Column::Grain, "grain graindirection grained maserung faserrichtung fil sensdufil veta veio venatura nerf"),
    (Column::Grain, "текстура 纹理 木纹 木目"),
    (Column::Mirror, "mirror mirroring flip spiegeln miroir espejo"),
    (Column::Priority, "priority prioritat priorite prioridad приоритет"),
    (Column::Quality, "quality minquality grade"),
    (Column::Enabled, "enabled enable active include included use aktiv actif activo ativo attivo"),
    (Column::Disabled, "disabled exclude excluded skip ignore"),
];

/// What may stand before or after a measure. The size that is sawn comes before the finished one.
const QUALIFIERS: [(Stage, &str); 3] = [
    (Stage::Cutting, "cutting cut raw rough blank saw zuschnitt zuschnitts roh brut brute bruto bruta decoupe decorte"),
    (Stage::Plain, "part panel piece sheetmetal material boundingbox bbox flat flatpattern overall детали"),
    (Stage::Finished, "finished finish final net fertig fini finie finale acabado"),
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Cutting,
    Plain,
    Finished,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Meaning {
    pub column: Column,
    /// Of several columns that mean the same, the least is asked first.
    pub rank: (Stage, usize),
}

/// Such as `Qty required`, which gives way to any plainer heading.
const SOME_COUNT: Meaning = Meaning { column: Column::Quantity, rank: (Stage::Finished, 0) };

pub struct Heading {
    pub text: String,
    pub meaning: Option<Meaning>,
    /// In millimetres, as in `length (cm)`.
    pub unit: Option<f64>,
}

/// Longer text is a note.
const LONGEST: usize = 200;

impl Heading {
    pub fn new(text: &str) -> Self {
        let lower = if text.len() > LONGEST { String::new() } else { text.to_lowercase() };
        let (name, aside) = lower.split_once(['(', '[', '（']).unwrap_or((&lower, ""));
        let (mut name, mut aside) = (words(name), words(aside));
        let unit = take_unit(&mut aside).or_else(|| take_unit(&mut name)).or_else(|| marked_unit(&lower));
        let is_a_count = name.iter().any(|word| ["qty", "quantity"].contains(word));
        // What is in brackets may be a qualifier, as in `length (finished)`, or a remark.
        let (name, aside) = (key(&name), key(&aside));
        let meaning =
            meaning(&format!("{name}{aside}")).or_else(|| meaning(&name)).or(is_a_count.then_some(SOME_COUNT));
        Self { text: excerpt(text), meaning, unit }
    }

    pub fn column(&self) -> Option<Column> {
        self.meaning.map(|meaning| meaning.column)
    }
}

fn words(text: &str) -> Vec<&str> {
    text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect()
}

/// Removes the end of `length cm` or `length in cm`.
fn take_unit(words: &mut Vec<&str>) -> Option<f64> {
    let unit = length::unit(words.last()?).ok()?;
    words.pop();
    words.pop_if(|word| ["in", "en", "em", "в"].contains(word));
    Some(unit)
}

/// Of `length (")`, but not of a heading in quotes.
fn marked_unit(heading: &str) -> Option<f64> {
    let end = heading.trim_end_matches([')', ']', ' ']);
    let mark = &end[end.trim_end_matches(length::MARKS).len()..];
    length::unit(mark).ok().filter(|_| !heading.starts_with(length::MARKS))
}

/// The words run together, with no accents on Latin letters.
fn key(words: &[&str]) -> String {
    let plain = |letter: char| deunicode::deunicode_char(letter).filter(|_| letter < '\u{250}');
    let spelt = |letter: char| plain(letter).map_or(letter.to_string(), String::from);
    words.concat().chars().map(spelt).collect()
}

fn meaning(key: &str) -> Option<Meaning> {
    static KNOWN: LazyLock<HashMap<&str, (Column, usize)>> = LazyLock::new(|| {
        let lines = WORDS.iter().enumerate();
        lines.flat_map(|(line, &(column, words))| words.split(' ').map(move |word| (word, (column, line)))).collect()
    });
    if let Some(&(column, line)) = KNOWN.get(key) {
        return Some(Meaning { column, rank: (Stage::Plain, line) });
    }
    let mut qualifiers = QUALIFIERS.iter().flat_map(|&(stage, words)| words.split(' ').map(move |word| (stage, word)));
    qualifiers.find_map(|(stage, word)| {
        let &(column, line) = KNOWN.get(key.strip_prefix(word).or(key.strip_suffix(word))?)?;
        column.is_measure().then_some(Meaning { column, rank: (stage, WORDS.len() + line) })
    })
}
