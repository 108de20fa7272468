//! A small valid file for each parser, which the fuzzer starts from.

use crate::support::{field, pbf, varint};

pub const CSV: &str = "Sites;;\n\"Name\";X (m);Y (m);Demand;Role;max_groups;note\nh;0;0;;hub;2\n\"a \"\"1\"\"\";1.200,5;-4;2,5;;;x\nb;7;8;1\nTotal;;;3,5\n";

pub const DEGREES: &str = "id,lat,lon,role\nh,56°35.748'N,11°09'10\"E,hub\na,56.5,11 10 5 W,site\n";

pub const WKT: &str =
    "wkt\trole\nSRID=3067;POINT (385000 6672000)\thub\nPOINT Z (385900 6672100 2)\t\n";

pub const PAIRS: &str = "gps,hub\n\"48.1, 11.5\",yes\n48°8'N 11°34'E,no\n";

pub const MATRIX: &str = ",h,a,b\nh,0,1,2.5\na,1,0,3\nb,2.5,3,0\n";

pub const CVRP: &str = "NAME : t\nTYPE : CVRP\nDIMENSION : 3\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 9
NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\nDEMAND_SECTION\n1 0\n2 4\n3 0\nDEPOT_SECTION\n1\n3\n-1\nEOF\n";

pub const TSP: &str = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW
EDGE_WEIGHT_SECTION\n1 2\n3\nDISPLAY_DATA_SECTION\n1 0 0\n2 1 1\n3 2 0\nCOMMENT: GEO ATT MAX_3D FULL_MATRIX\n";

pub const ORLIB: &str = " priz3r.dat\n 7 8\n ----\n cm3r1.dat\n 3\n 0 1 2 1 0\n 3 2 3 0\n ----
 cm3r2.dat\n 3\n 0 4 5\n 4 0 6\n 5 6 0\n ----\n";

pub const GEOJSON: &str = r#"{"type":"FeatureCollection","crs":{"properties":{"name":"EPSG:3857"}},"features":[
{"type":"Feature","id":"h","properties":{"role":"hub"},"geometry":{"type":"Point","coordinates":[1e6,6e6]}},
{"type":"Feature","id":"a","properties":{"demand":2.5,"n":[1]},"geometry":{"type":"MultiPoint","coordinates":[[1000100,6e6]]}},
{"type":"Feature","properties":null,"geometry":{"type":"Polygon","coordinates":[[[0,0],[0,3],[6,0]]]}}]}"#;

pub const RECORDS: &str = r#"{"sites":[{"id":1,"x":0,"y":0,"hub":true},{"id":2,"x":"1,5","y":2}]}"#;

pub const KML: &str = r#"<?xml version="1.0" encoding="UTF-8"?><kml><Document><name>Plan</name>
<Folder><name>Hubs</name><Placemark><name>A &amp; B</name><Point><coordinates>11.5, 48.1, 0</coordinates></Point></Placemark></Folder>
<Placemark><name>sch&#111;ol</name><description><![CDATA[<b>new</b>]]></description>
<ExtendedData><Data name="demand"><displayName>kW</displayName><value>2.5</value></Data></ExtendedData>
<MultiGeometry><Point><coordinates>11.6,48.2</coordinates></Point><Polygon><outerBoundaryIs><LinearRing>
<coordinates>0,0 0,1 1,0</coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark></Document></kml>"#;

pub const ODS: &str = r#"<o:spreadsheet><t:table t:name="A"><t:table-row><t:table-cell><x:p>id</x:p></t:table-cell>
<t:table-cell><x:p>x</x:p></t:table-cell><t:table-cell><x:p>y</x:p></t:table-cell><t:table-cell><x:p>role</x:p></t:table-cell></t:table-row>
<t:table-row t:number-rows-repeated="3"><t:table-cell t:number-columns-repeated="1024"/></t:table-row>
<t:table-row><t:table-cell><o:annotation><x:p>check</x:p></o:annotation><x:p>old<x:s/><x:span>mill</x:span></x:p></t:table-cell>
<t:table-cell t:number-columns-repeated="2" o:value-type="float" o:value="1.234"><x:p>1,2</x:p></t:table-cell><t:table-cell><x:p>hub</x:p></t:table-cell></t:table-row>
<t:table-row><t:table-cell><x:p>b</x:p></t:table-cell><t:table-cell t:number-columns-repeated="2"><x:p>5</x:p></t:table-cell></t:table-row>
<t:table-row t:number-rows-repeated="1048000"><t:table-cell/></t:table-row></t:table></o:spreadsheet>"#;

pub const XLSX: &str = r#"<row r="1"><c r="A1" t="s"><v>0</v></c><c t="s"><v>1</v></c><c r="D1" t="inlineStr"><is><t>hub</t></is></c></row>
<row><c><v>1.5</v></c><c t="str"><v>2</v></c><c r="D2" t="b"><v>1</v></c></row><row r="9"><c r="A9"><v>3</v></c><c r="B9"><v>4</v></c></row>"#;

pub const COST_PAIRS: &str = "from,to,length (km)\nh,a,1\nh,b,2.5\na,b,3\nb,b,NA\n";

pub const ESRI: &str = r#"{"geometryType":"esriGeometryPoint","spatialReference":{"wkid":102139,"latestWkid":3067},"features":[
{"attributes":{"OBJECTID":1,"name":"h","demand":0},"geometry":{"x":385000,"y":6672000}},
{"attributes":{"OBJECTID":2,"name":"a","demand":2.5},"geometry":{"points":[[385300,6672400,7]]}}]}"#;

pub const ESRI_LINES: &str = r#"{"features":[{"attributes":{},"geometry":{"spatialReference":{"wkid":4326},
"paths":[[[25,60],[25,60.001],[25.002,60]],[[25.002,60],[25,60]]]}}]}"#;

pub const OFDS: &str = r#"{"networks":[{"id":"n","nodes":[
{"id":"h","name":"Hall","type":["exchange"],"location":{"type":"Point","coordinates":[25,60]}},
{"id":"a","phase":{"id":"1","name":"first"},"location":{"type":"Point","coordinates":[25,60.001]}},
{"id":"b","location":{"type":"Point","coordinates":[25.002,60]}}],
"spans":[{"id":"1","start":"h","end":"a"},{"id":"2","start":"b","end":"h"},
{"id":"3","start":"a","end":"b","route":{"type":"LineString","coordinates":[[25,60.001],[25.002,60.001],[25.002,60]]}}]}]}"#;

pub const OVERPASS_SITES: &str = r#"{"version":0.6,"osm3s":{},"elements":[
{"type":"node","id":1,"lat":60,"lon":25,"tags":{"name":"Hall"}},
{"type":"way","id":1,"center":{"lat":60.1,"lon":25.1},"tags":{"amenity":"school"}},
{"type":"way","id":2,"nodes":[2,3],"tags":{"building":"yes"}},
{"type":"node","id":2,"lat":60.1,"lon":25.2},{"type":"node","id":3,"lat":60.3,"lon":25.4}]}"#;

pub const WINDIO: &str =
    "name: two\nlayouts:\n  - coordinates: &place\n      x: [0., 600.]\n      y: [800., 800.]
    turbine_identifiers: [01, \"02\"]\nturbines: !include turbine.yaml\nelectrical_substations:
  - electrical_substation:\n      coordinates: {<<: *place, x: [0], y: [0]}\n";

pub const OPTIWINDNET: &str = "# A farm\nTURBINE:\n  - {power_MW: 7, prefix: B}\n  - {power_MW: 8.25, prefix: A}
SUBSTATIONS: |-\n  OSS 54°06.000'N 03°30.000'W\nTURBINES: |-\n  A1 54°06'00\"N 3.4°W\n  B1 [54.2, -3.5]\n";

/// The sites of all ducts and designs below.
pub const SITES: &str = "id,lat,lon,role\nh,60,25,hub\na,60.001,25,\nb,60,25.002,\n";

pub const DUCT_TABLE: &str = "from,to,length\nh,a,110\na,b,\"150,5\"\nb,h,110\nb,j,5\n";

pub const DUCT_LINES: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{},"geometry":{"type":"LineString","coordinates":[[25,60],[25,60.001],[25.002,60]]}},
{"type":"Feature","properties":{},"geometry":{"type":"MultiLineString","coordinates":[[[25.002,60.000001],[25,60]]]}}]}"#;

pub const ROUTING_TABLE: &str = r#"id,source,target,directed,cost,reverse_cost,tunnel,geom
1,h,a,1,111,-1,,"SRID=4326;LINESTRING (25 60, 25 60.0005, 25 60.001)"
2,a,h,,-1,112,no,"{""type"":""LineString"",""coordinates"":[[25,60.001],[25,60.0002],[25,60]]}"
3,b,h,0,111,111,yes,010200000002000000C1CAA145B60039400000000000004E4000000000000039400000000000004E40
4,a,b,,157,,,
5,a,j,,-1,-1,,"MULTILINESTRING ((25 60.001, 25 60.002), (25 60.003, 25 60.002))"
"#;

pub const NAMED_SPANS: &str = r#"{"features":[
{"properties":{"start":{"id":"h"},"end":"a","bridge":"yes"},"geometry":{"type":"LineString","coordinates":[[25,60.0001],[25,60.0009]]}},
{"properties":{"start":"h","end":"b","cost":1},"geometry":{"type":"LineString","coordinates":[[25,60.0002],[25,60.0005],[25.002,60]]}}]}"#;

pub const DUCT_KML: &str = r#"<kml><Placemark><name>a</name><ExtendedData><Data name="tunnel"><value>no</value></Data></ExtendedData>
<LineString><coordinates>25,60,0 25,60.001 25.002,60</coordinates></LineString></Placemark>
<Placemark><gx:Track><gx:coord>25.002 60 0</gx:coord><gx:coord>25.001 60.0005 0</gx:coord></gx:Track></Placemark></kml>"#;

pub const STREET_GRAPH: &str = r#"{"directed":true,"graph":{"crs":"{'init': 'epsg:4326'}"},"nodes":[{"id":1,"x":25,"y":60},{"id":2,"x":25.002,"y":60}],
"edges":[{"source":1,"target":2,"length":112},{"source":2,"target":1,"length":268,"geometry":"LINESTRING (25.002 60, 25 60.001, 25 60)"},
{"source":1,"target":1,"geometry":"LINESTRING (25 60, 25 60.0005, 24.999 60, 25 60)"}]}"#;

pub const OSM_JSON: &str = r#"{"remark":"runtime error","elements":[{"type":"node","id":1,"version":2,"lat":60,"lon":25},
{"type":"way","id":7,"nodes":[1,2,3],"geometry":[null,{"lat":60.001,"lon":25},{"lat":60,"lon":25.002}],"tags":{"highway":"road","bridge":"yes"}},
{"type":"way","id":8,"geometry":[{"lat":60,"lon":25},{"lat":60.0005,"lon":25}],"tags":{"highway":"road"}},
{"type":"way","id":9,"visible":true,"nodes":[1,2,3,1],"tags":{"highway":"pedestrian","area":"yes"}}]}"#;

pub const OSM: &str = r#"<?xml version="1.0"?><osm version="0.6"><node id="1" lat="60" lon="25"/><node id="2" lat="60.001" lon="25"/>
<node id="3" lat="60" lon="25.002"/><way id="7"><nd ref="1"/><nd ref="2"/><nd ref="3"/><nd ref="1"/><nd ref="9"/><tag k="highway" v="residential"/></way></osm>"#;

pub const GRAPHML: &str = r#"<?xml version="1.0"?><graphml><key id="w" for="edge" attr.name="length"><default>2</default></key>
<key id="x" for="node" attr.name="demand"/><graph edgedefault="undirected"><node id="h"/><node id="a"><data key="x">3</data></node>
<edge source="h" target="a"><data key="w">1.5</data></edge><edge source="a" target="h"/></graph></graphml>"#;

pub const GML: &str = "graph [\n directed 0\n node [ id 0 label \"h\" lon 25 lat 60 ]\n node [ id 1 label \"a &amp; b\" lon 25.1 lat 60 graphics [ w 1 ] ]
 # a comment\n edge [ source 0 target 1 dist 5.5 ]\n]\n";

pub const NODE_LINK: &str = r#"{"directed":false,"graph":{},"nodes":[{"id":"h","pos":[25,60]},{"id":1,"pos":[25.1,60]}],
"links":[{"source":"h","target":1,"length":4}]}"#;

pub const SNDLIB: &str = "?SNDlib native format; type: network; version: 1.0\n# nodes\nNODES (\n h ( 25.0 60.0 )\n a ( 25.1 60.0 )\n)
LINKS (\n L1 ( h a ) 0.00 0.00 0.00 1.00 ( 155.00 156.00 )\n)\nDEMANDS (\n D1 ( h a ) 1 195.00 UNLIMITED\n)\n";

pub const DESIGN: &str = r#"{"format_version":1,"topology":"hub-ring","capacity":2,"cost":380.5,"input":{"hubs":["h"]},"groups":[
{"hub":"h","sites":["a","b"],"load":2,"cost":380.5,"links":[{"from":"h","to":"a","cost":111.4},{"from":"a","to":"b"},{"from":"b","to":"h"}]}]}"#;

pub const PRICED_DESIGN: &str = r#"{"format_version":2,"topology":"tree","capacity":2,"dig_price":3,"costs":{"cable":1,"digging":2,"groups":0},
"cables":[{"name":"thin","capacity":2,"price":1.5}],"changes":{"kept":1,"added":[{"from":"h","to":"b"}]},
"trenches":[{"route":["h","a"],"length":111.412,"price":0,"cost":0,"cables":1,"built":true}],"groups":[
{"sites":["a"],"links":[{"from":"h","to":"a","length":111.4123,"load":1,"cable":"thin"}]},{"sites":["b"],"links":[{"from":"h","to":"b","length":111.6}]}]}"#;

pub const CABLES: &str = "Cables;;\nName;Capacity;Price (EUR/km);cost\nthin;12;1.200,5;3\n;48;4\n";

pub const CABLE_RECORDS: &str =
    r#"{"cables":[{"name":"thin","capacity":12,"price":1.5},{"capacity":"48","price":4}]}"#;

pub const PRICED_DUCTS: &str =
    "from,to,length,dig_price,highway\nh,a,110,12.5,\na,h,110,9,\na,b,150,,primary\nb,h,110,0,\n";

pub const PRICED_LINES: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"dig_price":7,"price":2},"geometry":{"type":"LineString","coordinates":[[25,60],[25,60.001],[25.002,60]]}},
{"type":"Feature","properties":{"highway":"primary"},"geometry":{"type":"LineString","coordinates":[[24.999,60.0005],[25,60.0005],[25,60.0008],[25.003,60.0003]]}}]}"#;

pub const SOL: &str = "Route #1: 1\nRoute #2: 2\nCost 446\n";

/// The streets of [`OSM`] in that project's binary format, unpacked so that a change reaches them.
pub fn osm_pbf() -> Vec<u8> {
    let deltas = |number, values: &[i64]| {
        let zigzag = |value: &i64| varint((value << 1 ^ value >> 63) as u64);
        field(number, &values.iter().flat_map(zigzag).collect::<Vec<_>>())
    };
    let words = [field(1, b""), field(1, b"highway"), field(1, b"residential")].concat();
    let nodes = [
        deltas(1, &[1, 1, 1]),
        deltas(8, &[600_000_000, 10_000, -10_000]),
        deltas(9, &[250_000_000, 0, 20_000]),
    ];
    let way = [vec![1 << 3, 7], field(2, &[1]), field(3, &[2]), deltas(8, &[1, 1, 1, -2])];
    let data = [
        field(1, &words),
        field(2, &field(2, &nodes.concat())),
        field(2, &field(3, &way.concat())),
    ];
    pbf(&field(1, &data.concat()))
}

/// Each of these draws the lease 24.99 to 25.01 by 59.99 to 60.01 around [`SITES`], and a reef in it.
pub const AREA_GEOJSON: &str = r#"{"type":"FeatureCollection","features":[
{"type":"Feature","properties":{"name":"lease"},"geometry":{"type":"Polygon","coordinates":[[[24.99,59.99],[25.01,59.99],[25.01,60.01],[24.99,60.01],[24.99,59.99]]]}},
{"type":"Feature","id":"reef","properties":{"Role":"No-go zone"},"geometry":{"type":"GeometryCollection","geometries":[{"type":"Point","coordinates":[25,60]},
{"type":"MultiLineString","coordinates":[[[25.004,60.004],[25.006,60.004]],[[25.004,60.004],[25.005,60.006],[25.006,60.004]]]}]}}]}"#;

pub const AREA_ESRI: &str = r#"{"geometryType":"esriGeometryPolygon","spatialReference":{"wkid":4326},"features":[
{"attributes":{"NAME":"lease"},"geometry":{"rings":[[[24.99,59.99],[24.99,60.01],[25.01,60.01],[25.01,59.99],[24.99,59.99]]]}},
{"attributes":{"NAME":"reef","TYPE":"exclusion"},"geometry":{"rings":[[[25.004,60.004],[25.005,60.006],[25.006,60.004],[25.004,60.004]]]}}]}"#;

pub const AREA_KML: &str = r#"<kml><Document><Placemark><name>lease</name><Polygon><outerBoundaryIs><LinearRing>
<coordinates>24.99,59.99,0 25.01,59.99,0 25.01,60.01,0 24.99,60.01,0</coordinates></LinearRing></outerBoundaryIs></Polygon></Placemark>
<Folder><name>Obstacles</name><Placemark id="p7"><ExtendedData><Data name="name"><value>reef</value></Data></ExtendedData><LineString>
<coordinates>25.004,60.004 25.006,60.004 25.005,60.006 25.004,60.004</coordinates></LineString></Placemark></Folder></Document></kml>"#;

pub const AREA_WKT: &str = r#"name,role,shape
lease,border,"SRID=4326;MULTIPOLYGON Z (((24.99 59.99 0, 25.01 59.99 0, 25.01 60.01 0, 24.99 60.01 0, 24.99 59.99 0)))"
gone,,POLYGON EMPTY
reef,obstacle,"{""type"":""Polygon"",""coordinates"":[[[25.004,60.004],[25.006,60.004],[25.005,60.006]]]}"
"#;

pub const AREA_CORNERS: &str = "point;name;role;lat;lon\n1;lease;;59,99;24,99\n2;lease;;59,99;25,01\n3;lease;;60,01;25,01
4;lease;;60°00'36\"N;24,99\n5;reef;avoid;60,004;25,004\n6;reef;avoid;60,004;25,006\n7;reef;avoid;60,006;25,005\n";

pub const AREA_OSM: &str = r#"<osm><node id="1" lat="59.99" lon="24.99"/><node id="2" lat="59.99" lon="25.01"/><node id="3" lat="60.01" lon="25.01"/>
<node id="4" lat="60.01" lon="24.99"/><way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/></way><way id="2"><nd ref="1"/><nd ref="4"/><nd ref="3"/></way>
<way id="3"><nd lat="60.004" lon="25.004"/><nd lat="60.004" lon="25.006"/><nd lat="60.006" lon="25.005"/><nd lat="60.004" lon="25.004"/><tag k="name" v="reef"/><tag k="role" v="obstacle"/></way>
<way id="4"><nd ref="1"/><nd ref="2"/><nd ref="4"/><nd ref="1"/><tag k="highway" v="service"/></way>
<relation id="1"><member type="way" ref="1" role="outer"/><member type="way" ref="2" role=""/><tag k="type" v="multipolygon"/><tag k="name" v="lease"/></relation></osm>"#;

pub const AREA_OVERPASS: &str = r#"{"osm3s":{},"elements":[{"type":"relation","id":1,"tags":{"type":"boundary","name":"lease"},"members":[{"type":"way","ref":1,"role":"outer",
"geometry":[{"lat":59.99,"lon":24.99},{"lat":59.99,"lon":25.01},{"lat":60.01,"lon":25.01},{"lat":60.01,"lon":24.99},{"lat":59.99,"lon":24.99}]}]},
{"type":"way","id":3,"nodes":[1,2,3,1],"tags":{"name":"reef","role":"obstacle"}},{"type":"way","id":3,"nodes":[1,2,3,1]},
{"type":"node","id":1,"lat":60.004,"lon":25.004},{"type":"node","id":2,"lat":60.004,"lon":25.006},{"type":"node","id":3,"lat":60.006,"lon":25.005}]}"#;

pub const AREA_YAML: &str = "EXTENTS: |-\n  59.99 24.99\n  59.99 25.01\n  60°00.6'N 25.01°E\n  60.01 24.99
OBSTACLES:\n  - [[60.004, 25.004], [60.004, 25.006], [60.006, 25.005]]\nTURBINES: |-\n  60.001 25\nSUBSTATIONS: [[60, 25]]\n";

/// A triangle in the system 4326, as PostGIS writes it.
pub const AREA_WKB: &str = "geom\n0103000020E61000000100000004000000\
    00000000000038400000000000804D400000000000003A400000000000804D4000000000000039400000000000804E4000000000000038400000000000804D40";

/// To go before [`WINDIO`].
pub const WINDIO_SITE: &str =
    "site:\n  boundaries:\n    circle: {center: {x: 0, y: 0}, radius: 1000}
  exclusions:\n    polygons:\n      - {x: [-100, 100, 100, -100], y: [300, 300, 500, 500]}\n";

/// A closed way of the three nodes of a reef, in OpenStreetMap's binary format.
pub fn reef_pbf() -> Vec<u8> {
    let deltas = |number, values: &[i64]| {
        let zigzag = |value: &i64| varint((value << 1 ^ value >> 63) as u64);
        field(number, &values.iter().flat_map(zigzag).collect::<Vec<_>>())
    };
    let words = ["", "type", "multipolygon", "outer"].map(|word| field(1, word.as_bytes()));
    let (lats, lons) = ([600_040_000, 0, 20_000], [250_040_000, 20_000, -10_000]);
    let nodes = [deltas(1, &[1, 1, 1]), deltas(8, &lats), deltas(9, &lons)];
    let way = [vec![1 << 3, 7], deltas(8, &[1, 1, 1, -2])];
    let tags = [vec![1 << 3, 9], field(2, &[1]), field(3, &[2])].concat();
    let relation = [tags, field(8, &[3]), deltas(9, &[7]), field(10, &[1])];
    let groups = [(2, nodes.concat()), (3, way.concat()), (4, relation.concat())];
    let groups = groups.map(|(kind, body)| field(2, &field(kind, &body)));
    pbf(&field(1, &[field(1, &words.concat()), groups.concat()].concat()))
}
