//! A shading function that the user has written, which `docs/shader.md` describes.

use crate::error::Result;
use crate::gpu::{Gpu, Replacement};
use crate::wgsl_guard::{Fault, Prepared};

const INTERFACE: &str = include_str!("../../shaders/shading/user_shader.wesl");
/// The function of that file that the user's replaces, and how its declaration starts.
const ENTRY: &str = "user_shade";
const ENTRY_START: &str = "fn user_shade(";
const SIGNATURE: &str = "fn shade(at: Point) -> vec3f";
/// Magenta, which no one takes for a result.
const EXHAUSTED_COLOR: &str = "vec3f(1.0, 0.0, 1.0)";

/// The guarded shader, and the function `ENTRY`, which calls it with a full budget.
fn with_entry(prepared: &Prepared) -> String {
    let Prepared { guarded, refill, ran_out, .. } = prepared;
    let shade = prepared.renamed("shade");
    format!(
        "{guarded}fn {ENTRY}(at: Point) -> vec3f {{
    {refill}
    let light = {shade}(at);
    return select(light, {EXHAUSTED_COLOR}, {ran_out});
}}
"
    )
}

/// For `source`, once it has passed [`check`].
pub(crate) fn replacement(source: &str) -> Option<Replacement> {
    Some(Replacement { start: ENTRY_START, wgsl: with_entry(&Prepared::new(source).ok()?).into() })
}

/// Has the GPU's own compiler read `source`. An error starts with the line that it is on, if it has one.
pub(crate) async fn check(gpu: &Gpu, source: &str) -> Result<()> {
    let prepared = Prepared::new(source)?;
    let point = INTERFACE.split_once(ENTRY_START).map_or(INTERFACE, |(before, _)| before);
    // The plain form goes first: its messages have the user's own names, and it proves that they are all declared.
    for (wgsl, function) in [(&prepared.plain, "shade"), (&with_entry(&prepared), ENTRY)] {
        // A compute shader, as for the atlas, where there are no derivatives.
        let caller = format!(
            "@compute @workgroup_size(1) fn {}check() {{ let color: vec3f = {function}(Point()); }}",
            prepared.prefix
        );
        if let Some((message, line)) = compile(gpu, format!("{wgsl}\n{point}{caller}")).await {
            return Err(Fault::of_compiler(source, SIGNATURE, &message, line).into());
        }
    }
    Ok(())
}

/// The compiler's first error, and its line.
async fn compile(gpu: &Gpu, wgsl: String) -> Option<(String, Option<usize>)> {
    let scope = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
    let source = wgpu::ShaderSource::Wgsl(wgsl.into());
    let module = gpu.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
    let (failure, info) = (scope.pop(), module.get_compilation_info());
    let failure = failure.await?;
    let messages = info.await.messages;
    let first = messages.iter().find(|message| message.message_type == wgpu::CompilationMessageType::Error);
    let line = first.and_then(|message| message.location).map(|location| location.line_number as usize);
    let message = first.map_or_else(|| failure.to_string(), |message| message.message.clone());
    Some((message, line))
}
