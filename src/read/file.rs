//! One file, of whichever format, to pieces or to stock.

use std::path::Path;

use serde::Deserialize;

use super::drawing::Drawing;
use super::dxf::Dxf;
use super::format::Format;
use super::options::Options;
use super::reading::{PieceReading, StockReading};
use super::{cut_list, esicup, garment, hpgl, iso, jagua, layout, meaning, pdf, photo, stock, svg, text};
use crate::model::{Cloth, Material, Style};
use crate::{Error, Result};

struct File<'a> {
    path: &'a Path,
    bytes: Vec<u8>,
    format: Format,
    options: &'a Options,
}

pub fn pieces(path: &Path, options: &Options) -> Result<PieceReading> {
    let read = |file: File<'_>| match file.format {
        Format::CutList => file.listed_pieces(),
        _ => file.own_pieces(),
    };
    File::open(path, options).and_then(read).map_err(|error| error.in_file(path))
}

pub fn material(path: &Path, options: &Options) -> Result<StockReading> {
    let reading = File::open(path, options).and_then(|file| file.stock()).map_err(|error| error.in_file(path))?;
    Ok(StockReading { warnings: naming(path, reading.warnings), ..reading })
}

/// What pieces and stock are called if their file does not say.
fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn naming(path: &Path, warnings: Vec<String>) -> Vec<String> {
    warnings.into_iter().map(|warning| format!("{}: {warning}", path.display())).collect()
}

/// Whether the user names a layer: in a selector, or by a size that is a word of its name.
fn asks_for(options: &Options, layer: &str) -> bool {
    let is_selected = options.meaning.use_of(&Style::new(Some(layer.into()), None), &[]);
    let spaced = |name: &str| format!(" {} ", name.to_lowercase().replace(|sign: char| !sign.is_alphanumeric(), " "));
    let mut sizes = options.garment.sizes.iter().flat_map(|ratio| ratio.names());
    is_selected.is_some_and(|flag| flag != meaning::Use::Ignore)
        || sizes.any(|size| spaced(layer).contains(&spaced(size)))
}

impl<'a> File<'a> {
    fn open(path: &'a Path, options: &'a Options) -> Result<Self> {
        let bytes = text::load(path)?;
        Ok(Self { format: Format::of(path, &bytes)?, path, bytes, options })
    }

    fn unit(&self) -> f64 {
        self.options.unit.unwrap_or(1.0)
    }

    fn listed_pieces(&self) -> Result<PieceReading> {
        let open = |path: &Path| {
            File::open(path, self.options).and_then(|file| file.own_pieces()).map_err(|error| error.in_file(path))
        };
        cut_list::read(&self.bytes, self.path, self.options, &open)
    }

    fn own_pieces(&self) -> Result<PieceReading> {
        let reading = self.contents()?;
        if reading.pieces.is_empty() {
            return Err(Error::new("it holds stock but no pieces", "give it after --material"));
        }
        let files = [vec![self.path.to_owned()], reading.files].concat();
        Ok(PieceReading { warnings: naming(self.path, reading.warnings), files, ..reading })
    }

    fn contents(&self) -> Result<PieceReading> {
        match self.format {
            Format::Json => self.json(),
            Format::Esicup => esicup::read(&self.bytes, self.unit()),
            Format::CutList => Err(Error::new("a cut list cannot name another cut list", "give both as inputs")),
            Format::Photo => Err(Error::new("a photo gives stock, not pieces", "give it after --material")),
            Format::Dxf => self.dxf(),
            Format::Svg | Format::Hpgl | Format::Iso | Format::Pdf => self.drawn_pieces(self.drawing()?),
        }
    }

    fn dxf(&self) -> Result<PieceReading> {
        let (dxf, options) = (Dxf::parse(&self.bytes)?, self.options);
        match garment::read(&dxf, self.path, options)? {
            Some(reading) => Ok(reading),
            None => self.drawn_pieces(dxf.drawing(options.unit.or(garment::unit_of_named_pieces(&dxf)))),
        }
    }

    fn drawn_pieces(&self, drawing: Drawing) -> Result<PieceReading> {
        garment::drawn_pieces(drawing, &stem(self.path), self.options)
    }

    fn drawing(&self) -> Result<Drawing> {
        match self.format {
            Format::Dxf => Ok(Dxf::parse(&self.bytes)?.drawing(self.options.unit)),
            Format::Svg => svg::read(&self.bytes, self.options.unit),
            Format::Iso => iso::read(&self.bytes, self.options.unit),
            Format::Pdf => {
                let options = self.options.clone();
                pdf::read(&self.bytes, options.unit, move |layer| asks_for(&options, layer))
            }
            _ => hpgl::read(&self.bytes, self.options.unit),
        }
    }

    /// A layout names its format. Any other JSON is taken for a jagua-rs instance.
    fn json(&self) -> Result<PieceReading> {
        #[derive(Deserialize)]
        struct Header {
            format: String,
        }
        let text = text::decode(&self.bytes, None);
        if !serde_json::from_str(&text).is_ok_and(|header: Header| header.format.starts_with("hornero")) {
            return jagua::read(&text, self.unit());
        }
        let layout = layout::layout(self.path)?;
        if *layout.job().cloth() != Cloth::default() {
            let problem = "it is a marker, whose pieces are already halved, counted and matched for its cloth";
            return Err(Error::new(problem, "go on from it with --resume, or name its pattern"));
        }
        let pieces = layout.job().pieces().iter().map(super::pieces::made_whole).collect::<Result<_>>()?;
        Ok(PieceReading { pieces, material: Some(layout.job().material().clone()), ..PieceReading::default() })
    }

    fn stock(&self) -> Result<StockReading> {
        let name = stem(self.path);
        match self.format {
            Format::Photo => photo::read(&self.bytes, &name, &self.options.photo),
            Format::CutList => Err(Error::new("a cut list gives pieces, not stock", "give sheets with --sheet")),
            Format::Dxf | Format::Svg | Format::Hpgl | Format::Iso | Format::Pdf => {
                stock::from_drawing(self.drawing()?, &name, &self.options.meaning)
            }
            Format::Json | Format::Esicup => match self.contents()? {
                PieceReading { material: Some(Material::Stock(stock)), warnings, .. } => {
                    Ok(StockReading { stock, warnings })
                }
                _ => Err(Error::new("it holds no sheets or hides", "list them as `bins`, or use --roll")),
            },
        }
    }
}
