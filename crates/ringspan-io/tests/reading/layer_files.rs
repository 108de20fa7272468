//! Builds small shapefiles and GeoPackages.

use crate::support::zip;

/// What GDAL makes of `data/gdal/sites.csv`.
pub const SHAPEFILE: [(&str, &[u8]); 5] = [
    ("sites.shp", include_bytes!("../data/gdal/sites.shp")),
    ("sites.shx", include_bytes!("../data/gdal/sites.shx")),
    ("sites.dbf", include_bytes!("../data/gdal/sites.dbf")),
    ("sites.prj", include_bytes!("../data/gdal/sites.prj")),
    ("sites.cpg", include_bytes!("../data/gdal/sites.cpg")),
];

pub const PRJ: &str = r#"PROJCS["Mine",GEOGCS["GCS_Tokyo",DATUM["D_Tokyo",SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Transverse_Mercator"],PARAMETER["False_Easting",500000.0],PARAMETER["Central_Meridian",27.0],PARAMETER["Scale_Factor",0.9996],UNIT["Meter",1.0]]"#;

/// That shapefile as an archive, with these bytes as one of its files.
pub fn shapefile_with(name: &str, bytes: &[u8]) -> Vec<u8> {
    zip(&SHAPEFILE.map(|(own, content)| (own, if own == name { bytes } else { content })))
}

fn counts(counts: &[usize]) -> Vec<u8> {
    counts.iter().flat_map(|&count| (count as u32).to_le_bytes()).collect()
}

fn numbers(points: &[[f64; 2]]) -> Vec<u8> {
    points.iter().flatten().flat_map(|part| part.to_le_bytes()).collect()
}

/// Clockwise round 25° east and 60° north, where the seeds' sites are.
pub fn square(half: f64) -> Vec<[f64; 2]> {
    let corners = [[-half, -half], [-half, half], [half, half], [half, -half], [-half, -half]];
    corners.map(|[east, north]| [25.0 + east, 60.0 + north]).into()
}

/// A `.shp` of one feature, whose `kind` is 3 for lines and 5 for polygons.
pub fn shp(kind: usize, parts: &[Vec<[f64; 2]>]) -> Vec<u8> {
    let size = |bytes: usize| (bytes as u32 / 2).to_be_bytes().to_vec();
    let starts: Vec<_> = (0..parts.len()).map(|part| parts[..part].concat().len()).collect();
    let (points, sizes) = (parts.concat(), [parts.len(), parts.concat().len()]);
    let record =
        [counts(&[kind]), vec![0; 32], counts(&sizes), counts(&starts), numbers(&points)].concat();
    let header = [
        vec![0, 0, 0x27, 0x0A],
        vec![0; 20],
        size(108 + record.len()),
        counts(&[1000, kind]),
        vec![0; 64],
    ];
    [header.concat(), vec![0, 0, 0, 1], size(record.len()), record].concat()
}

/// A GeoPackage's collection of a polygon, and of its outline as a compound curve.
pub fn blob(ring: &[[f64; 2]]) -> Vec<u8> {
    let start = |kind, count| [vec![1], counts(&[kind, count])].concat();
    let line = [start(2, ring.len()), numbers(ring)].concat();
    let polygon = [start(3, 1), line[5..].to_vec()].concat();
    [b"GP\0\x01\0\0\0\0".to_vec(), start(7, 2), polygon, start(9, 1), line].concat()
}

/// A GeoPackage of 3 KB whose one layer has this geometry, after these statements.
pub fn geopackage(blob: &[u8], statements: &str) -> Vec<u8> {
    let mut database = rusqlite::Connection::open_in_memory().unwrap();
    let schema = "PRAGMA page_size = 512;
        CREATE TABLE gpkg_contents AS SELECT 'a' table_name, 'features' data_type;
        CREATE TABLE gpkg_geometry_columns AS
            SELECT 'a' table_name, 'geom' column_name, 'GEOMETRY' geometry_type_name, -1 srs_id;
        CREATE TABLE a (fid INTEGER PRIMARY KEY, geom, name, dig_price)";
    database.execute_batch(schema).unwrap();
    database.execute("INSERT INTO a VALUES (1, ?1, 'lane', 2.5)", [blob]).unwrap();
    database.execute_batch(statements).unwrap();
    database.serialize(rusqlite::MAIN_DB).unwrap().to_vec()
}
