//! Asks AMD's shader compiler what each pipeline needs. Mesa's RADV compiles for a GPU that is not there;
//! `scripts/shader-stats` sets that up. wgpu cannot open such a device, so this speaks Vulkan.

use std::collections::BTreeMap;
use std::ffi::CString;

use ash::{khr, vk};

use super::ALL;
use super::tests::{specialized, usable};
use crate::gpu::Variant;

/// The fragment shaders of a frame. Every compute shader is measured too.
const FRAGMENTS: [&str; 6] = [
    "forward_fragment",
    "relight_fragment",
    "traced_fragment",
    "resolve_solid",
    "resolve_samples",
    "resolve_blended",
];
const COLUMNS: [&str; 6] =
    ["VGPRs", "SGPRs", "Spilled VGPRs", "Spilled SGPRs", "Scratch size", "Subgroups per SIMD"];

struct Compiler {
    device: ash::Device,
    properties: khr::pipeline_executable_properties::Device,
    /// Keeps the driver loaded.
    _entry: ash::Entry,
}

impl Compiler {
    unsafe fn open() -> Self {
        unsafe {
            let entry = ash::Entry::load().unwrap();
            let application = vk::ApplicationInfo::default().api_version(vk::API_VERSION_1_3);
            let instance = entry
                .create_instance(&vk::InstanceCreateInfo::default().application_info(&application), None)
                .unwrap();
            let adapter = instance.enumerate_physical_devices().unwrap()[0];
            let mut statistics = vk::PhysicalDevicePipelineExecutablePropertiesFeaturesKHR::default()
                .pipeline_executable_info(true);
            let mut rendering = vk::PhysicalDeviceVulkan13Features::default().dynamic_rendering(true);
            let extensions = [khr::pipeline_executable_properties::NAME.as_ptr()];
            let description = vk::DeviceCreateInfo::default()
                .enabled_extension_names(&extensions)
                .push_next(&mut statistics)
                .push_next(&mut rendering);
            let device = instance.create_device(adapter, &description, None).expect("RADV is the driver");
            let properties = khr::pipeline_executable_properties::Device::new(&instance, &device);
            Self { device, properties, _entry: entry }
        }
    }

    unsafe fn module(&self, variant: &Variant) -> vk::ShaderModule {
        let (module, info) = specialized(variant);
        let words = naga::back::spv::write_vec(&module, &info, &Default::default(), None).unwrap();
        unsafe {
            self.device
                .create_shader_module(&vk::ShaderModuleCreateInfo::default().code(&words), None)
                .unwrap()
        }
    }

    unsafe fn layout(&self, variant: &Variant) -> vk::PipelineLayout {
        let bindings = Vec::from_iter(variant.slots.iter().map(|slot| {
            let kind = match slot.ty {
                wgpu::BindingType::Buffer { ty: wgpu::BufferBindingType::Uniform, .. } => {
                    vk::DescriptorType::UNIFORM_BUFFER
                }
                wgpu::BindingType::Buffer { .. } => vk::DescriptorType::STORAGE_BUFFER,
                wgpu::BindingType::Sampler(_) => vk::DescriptorType::SAMPLER,
                wgpu::BindingType::StorageTexture { .. } => vk::DescriptorType::STORAGE_IMAGE,
                _ => vk::DescriptorType::SAMPLED_IMAGE,
            };
            let binding =
                vk::DescriptorSetLayoutBinding::default().binding(slot.number).descriptor_type(kind);
            binding.descriptor_count(1).stage_flags(vk::ShaderStageFlags::ALL)
        }));
        unsafe {
            let set = vk::DescriptorSetLayoutCreateInfo::default().bindings(&bindings);
            let sets = [self.device.create_descriptor_set_layout(&set, None).unwrap()];
            self.device
                .create_pipeline_layout(&vk::PipelineLayoutCreateInfo::default().set_layouts(&sets), None)
                .unwrap()
        }
    }

    unsafe fn pipeline(&self, name: &str, variant: &Variant) -> vk::Pipeline {
        let (flags, cache) = (vk::PipelineCreateFlags::CAPTURE_STATISTICS_KHR, vk::PipelineCache::null());
        let stage = |stage, module| vk::PipelineShaderStageCreateInfo::default().stage(stage).module(module);
        let entry_point = CString::new(name).unwrap();
        unsafe {
            let (module, layout) = (self.module(variant), self.layout(variant));
            if !FRAGMENTS.contains(&name) {
                let stage = stage(vk::ShaderStageFlags::COMPUTE, module).name(&entry_point);
                let description =
                    vk::ComputePipelineCreateInfo::default().flags(flags).layout(layout).stage(stage);
                return self.device.create_compute_pipelines(cache, &[description], None).unwrap()[0];
            }
            let vertex_name = if name.ends_with("_fragment") { c"forward_vertex" } else { c"cover_target" };
            let vertex = ALL.iter().find(|entry| entry.name.as_bytes() == vertex_name.to_bytes()).unwrap();
            let stages = [
                stage(vk::ShaderStageFlags::VERTEX, self.module(&vertex.variants[0])).name(vertex_name),
                stage(vk::ShaderStageFlags::FRAGMENT, module).name(&entry_point),
            ];
            // Without attributes the varyings would be constants, and the compiler would fold the shading away.
            let attributes = [0, 1, 2, 3, 4, 5, 6, 7].map(|location| vk::VertexInputAttributeDescription {
                location,
                binding: 0,
                format: vk::Format::R32G32B32A32_SFLOAT,
                offset: 16 * location,
            });
            let buffers = [vk::VertexInputBindingDescription::default().stride(128)];
            let input = vk::PipelineVertexInputStateCreateInfo::default()
                .vertex_attribute_descriptions(&attributes)
                .vertex_binding_descriptions(&buffers);
            let assembly = vk::PipelineInputAssemblyStateCreateInfo::default()
                .topology(vk::PrimitiveTopology::TRIANGLE_LIST);
            let raster = vk::PipelineRasterizationStateCreateInfo::default();
            let samples = vk::PipelineMultisampleStateCreateInfo::default()
                .rasterization_samples(vk::SampleCountFlags::TYPE_1);
            let target = [vk::PipelineColorBlendAttachmentState::default()
                .color_write_mask(vk::ColorComponentFlags::RGBA)];
            let blend = vk::PipelineColorBlendStateCreateInfo::default().attachments(&target);
            let (viewports, scissors) = ([vk::Viewport::default()], [vk::Rect2D::default()]);
            let viewport =
                vk::PipelineViewportStateCreateInfo::default().viewports(&viewports).scissors(&scissors);
            let mut rendering = vk::PipelineRenderingCreateInfo::default()
                .color_attachment_formats(&[vk::Format::R8G8B8A8_UNORM]);
            let description = vk::GraphicsPipelineCreateInfo::default()
                .flags(flags)
                .layout(layout)
                .stages(&stages)
                .vertex_input_state(&input)
                .input_assembly_state(&assembly)
                .viewport_state(&viewport)
                .rasterization_state(&raster)
                .multisample_state(&samples)
                .color_blend_state(&blend)
                .push_next(&mut rendering);
            self.device.create_graphics_pipelines(cache, &[description], None).unwrap()[0]
        }
    }

    /// Of the pipeline's last stage, by the driver's names.
    unsafe fn statistics(&self, pipeline: vk::Pipeline) -> BTreeMap<String, u64> {
        unsafe {
            let whole = vk::PipelineInfoKHR::default().pipeline(pipeline);
            let last = self.properties.get_pipeline_executable_properties(&whole).unwrap().len() as u32 - 1;
            let stage = vk::PipelineExecutableInfoKHR::default().pipeline(pipeline).executable_index(last);
            let all = self.properties.get_pipeline_executable_statistics(&stage).unwrap();
            all.iter()
                .map(|one| (one.name_as_c_str().unwrap().to_string_lossy().into(), one.value.u64))
                .collect()
        }
    }
}

#[test]
#[ignore = "scripts/shader-stats runs it, with the driver that it needs"]
fn no_pipeline_spills_on_amd() {
    // SAFETY: each description outlives the call that takes it, and nothing is run or destroyed.
    let compiler = unsafe { Compiler::open() };
    let mut spilling = Vec::new();
    println!("\n| Shader | Flags | {} |\n|{}", COLUMNS.join(" | "), "---|".repeat(2 + COLUMNS.len()));
    for entry in ALL {
        for variant in usable(entry) {
            if !FRAGMENTS.contains(&entry.name) && !variant.wgsl().contains("@compute") {
                continue;
            }
            let statistics = unsafe { compiler.statistics(compiler.pipeline(entry.name, variant)) };
            let row = COLUMNS.map(|column| statistics[column]);
            println!(
                "| {} | {:b} | {} |",
                entry.name,
                variant.flags,
                row.map(|value| value.to_string()).join(" | ")
            );
            if row[2..5] != [0; 3] {
                spilling.push(entry.name);
            }
        }
    }
    assert_eq!(spilling, [""; 0]);
}
