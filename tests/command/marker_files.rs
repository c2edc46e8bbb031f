//! The files of a cutting room: garment DXF, ISO cut data and PDF.
