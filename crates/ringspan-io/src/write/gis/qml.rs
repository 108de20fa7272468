//! The elements of a QGIS style. Sizes are in millimetres.

use crate::write::text::Escaped;

/// A property of a symbol, and its value or an expression for it.
pub(super) type Properties<'a> = &'a [(&'a str, &'a str)];

/// `#rrggbb` as QGIS writes it.
pub(super) fn rgba(colour: &str, opacity: f64) -> String {
    let [_, red, green, blue] = u32::from_str_radix(&colour[1..], 16).unwrap_or(0).to_be_bytes();
    format!("{red},{green},{blue},{:.0}", 255.0 * opacity)
}

/// A user's text within an expression.
pub(super) fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\\', r"\\").replace('\'', "''"))
}

/// One coat of a symbol. Higher passes are drawn later, for all features of the layer at once.
pub(super) fn coat(
    class: &str,
    pass: u8,
    fixed: Properties,
    computed: Properties,
    inner: &str,
) -> String {
    let option = |name: &str, value: &str| {
        format!(r#"<Option name="{name}" type="QString" value="{}"/>"#, Escaped(value))
    };
    let fixed: String = fixed.iter().map(|(name, value)| option(name, value)).collect();
    let by_expression = |(name, expression): &(&str, &str)| {
        format!(
            r#"<Option name="{name}" type="Map"><Option name="active" type="bool" value="true"/>{}<Option name="type" type="int" value="3"/></Option>"#,
            option("expression", expression)
        )
    };
    let computed: String = computed.iter().map(by_expression).collect();
    format!(
        r#"<layer class="{class}" enabled="1" pass="{pass}"><Option type="Map">{fixed}</Option><data_defined_properties><Option type="Map"><Option name="properties" type="Map">{computed}</Option><Option name="type" type="QString" value="collection"/></Option></data_defined_properties>{inner}</layer>"#
    )
}

/// `kind` is `marker`, `line` or `fill`.
pub(super) fn symbol(kind: &str, name: &str, coats: &str) -> String {
    format!(r#"<symbol type="{kind}" name="{name}" alpha="1" clip_to_extent="0">{coats}</symbol>"#)
}

/// An entry of the legend: the features that pass `filter` are drawn with `coats`.
pub(super) struct Rule {
    pub label: String,
    pub filter: String,
    pub coats: String,
}

pub(super) fn renderer(kind: &str, rules: &[Rule]) -> String {
    let (mut entries, mut symbols) = (String::new(), String::new());
    for (index, Rule { label, filter, coats }) in rules.iter().enumerate() {
        let (label, filter) = (Escaped(label), Escaped(filter));
        entries += &format!(
            r#"<rule key="rule{index}" symbol="{index}" label="{label}" filter="{filter}"/>"#
        );
        symbols += &symbol(kind, &index.to_string(), coats);
    }
    format!(
        r#"<renderer-v2 type="RuleRenderer" symbollevels="1"><rules key="rules">{entries}</rules><symbols>{symbols}</symbols></renderer-v2>"#
    )
}

/// Labels round points, with a white rim.
pub(super) fn labels(expression: &str, colour: &str) -> String {
    format!(
        r#"<labeling type="simple"><settings><text-style fieldName="{}" isExpression="1" fontSize="8" fontWeight="50" fontSizeUnit="Point" textColor="{}" textOpacity="1"><text-buffer bufferDraw="1" bufferSize="0.6" bufferSizeUnits="MM" bufferColor="255,255,255,255" bufferOpacity="0.85"/></text-style><placement placement="6" dist="0.3" distUnits="MM" offsetType="1" priority="5"/><rendering drawLabels="1" obstacle="1"/></settings></labeling>"#,
        Escaped(expression),
        rgba(colour, 1.0)
    )
}
