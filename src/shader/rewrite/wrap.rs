//! Turns the fragment entry point into a plain function, and calls it from a new one.

use naga::{Binding, BuiltIn};

use super::{Draft, LAYER, Output, PEELED, Peel, Plan, REPORT};
use crate::shader::Entry;
use crate::shader::interface::Varying;

/// The small excess takes linear 0.5, which lies at 187.52, clear of any error in `pow`.
const ENCODER: &str = "fn _kiln_encoded(color: vec4f) -> vec4f {
    let light = max(color.rgb, vec3f(0.0));
    return vec4f(select(1.055 * pow(light, vec3f(1.0 / 2.4)) - 0.0549, light * 12.92, light <= vec3f(0.0031308)), color.a);
}\n";

pub fn add(draft: &mut Draft<'_>, entry: &Entry, plan: &Plan) {
    let (tokens, function) = (&draft.tokens, &draft.declarations[draft.entry]);
    let (Some(name), Some(body)) = (function.name, function.body(tokens)) else { return };
    let members = function.members(tokens);
    // New names, since a parameter could hide a type that the wrapper needs.
    let mut parameters: Vec<String> = members
        .iter()
        .map(|member| {
            format!(
                "{} _kiln_in_{}",
                tokens.slice(member.tokens.start..member.name),
                tokens.slice(member.name..member.tokens.end)
            )
        })
        .collect();
    let arguments: Vec<String> =
        members.iter().map(|member| format!("_kiln_in_{}", tokens.word(member.name))).collect();
    for at in (function.tokens.start..body).filter(|&at| tokens.word(at) == "@" && tokens.word(at + 1) != "diagnostic")
    {
        draft.edits.push((tokens.span(at..tokens.past_attribute(at)), String::new()));
    }
    draft.edits.push((tokens.bytes(name), "_kiln_inner".into()));

    let position =
        match entry.inputs.iter().find(|input| matches!(input.binding, Binding::BuiltIn(BuiltIn::Position { .. }))) {
            Some(Varying { name, holder: Some((parameter, _)), .. }) => format!("_kiln_in_{parameter}.{name}"),
            Some(input) => format!("_kiln_in_{}", input.name),
            None => {
                parameters.push("@builtin(position) _kiln_position: vec4f".into());
                "_kiln_position".into()
            }
        };
    let read = |output: &Varying| {
        if output.holder.is_some() { format!("_kiln_result.{}", output.name) } else { "_kiln_result".into() }
    };
    let own_depth =
        entry.outputs.iter().find(|output| output.binding == Binding::BuiltIn(BuiltIn::FragDepth)).map(read);
    let own_result = function.result(tokens).map(|result| tokens.slice(result));

    let mut lines = Vec::new();
    if plan.counts_fragments {
        lines.push(format!("atomicAdd(&{REPORT}.fragments, 1u);"));
    }
    let call = format!("_kiln_inner({});", arguments.join(", "));
    lines.push(if own_result.is_some() { format!("let _kiln_result = {call}") } else { call });
    lines.push(format!("let _kiln_depth = saturate({});", own_depth.clone().unwrap_or(format!("{position}.z"))));
    if let Some((step, samples)) = plan.peel {
        draft.tail += &layer_reader(PEELED, 2, samples);
        lines.push(format!("if _kiln_depth >= {PEELED}_at({position}) {{ discard; }}"));
        if step == Peel::Draw {
            draft.tail += &layer_reader(LAYER, 3, samples);
            lines.push(format!("if _kiln_depth < {LAYER}_at({position}) {{ discard; }}"));
        }
    }
    let widened = entry.color_output().and_then(|output| Some(output.shape?.as_color(&read(output))));
    let color = match &plan.output {
        Output::Own => None,
        Output::Widened => widened,
        Output::Nudged => widened.map(|color| format!("{color} * vec4f(vec3f(1.0022), 1.0)")),
        Output::Encoded => {
            draft.tail += ENCODER;
            // Never true. The software renderer compiles a shader twice over unless it might discard.
            lines.push(format!("if {position}.x < 0.0 {{ discard; }}"));
            widened.map(|color| format!("_kiln_encoded({color})"))
        }
        Output::Depth => Some("vec4f(vec3f(_kiln_depth), 1.0)".into()),
        Output::One => Some("vec4f(1.0)".into()),
        Output::Watched(_) => Some("_kiln_shown".into()),
    };
    let (result, value) = match (color, own_result) {
        _ if matches!(plan.peel, Some((Peel::Find, _))) => ("-> @builtin(frag_depth) f32".into(), "_kiln_depth".into()),
        (Some(color), _) if own_depth.is_some() => {
            draft.tail += "struct _KilnOutput { @location(0) color: vec4f, @builtin(frag_depth) depth: f32 }\n";
            ("-> _KilnOutput".into(), format!("_KilnOutput({color}, _kiln_depth)"))
        }
        (Some(color), _) => ("-> @location(0) vec4f".into(), color),
        (None, Some(result)) => (format!("-> {result}"), "_kiln_result".into()),
        (None, None) => (String::new(), String::new()),
    };
    let (name, parameters, lines) = (&entry.name, parameters.join(", "), lines.join("\n"));
    draft.tail += &format!("@fragment fn {name}({parameters}) {result} {{\n{lines}\nreturn {value};\n}}\n");
}

/// A layer has one depth for each pixel: the farthest of its samples.
fn layer_reader(name: &str, binding: u32, samples: u32) -> String {
    let ty = if samples > 1 { "texture_depth_multisampled_2d" } else { "texture_depth_2d" };
    let loads = (0..samples).map(|sample| format!("textureLoad({name}, vec2i(position.xy), {sample})"));
    let farthest = loads.reduce(|a, b| format!("max({a}, {b})")).unwrap_or_default();
    format!(
        "@group(255) @binding({binding}) var {name}: {ty};\nfn {name}_at(position: vec4f) -> f32 {{ return {farthest}; }}\n"
    )
}
