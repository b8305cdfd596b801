//! The two canvases: winit's loop, which hears their input and paces the frames, and their surfaces.

use std::cell::RefCell;
use std::rc::Rc;

use glam::{UVec2, Vec2};
use js_sys::Function;
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;
use winit::application::ApplicationHandler;
use winit::event::WindowEvent;
use winit::event_loop::{ActiveEventLoop, EventLoop};
use winit::platform::web::{EventLoopExtWebSys, WindowAttributesExtWebSys};
use winit::window::{Window, WindowId};

use super::gestures::Gestures;
use super::steering;
use crate::error::{Error, Result};
use crate::gpu::Gpu;

#[wasm_bindgen]
pub struct Panes {
    pub(super) frame: Rc<RefCell<Pane>>,
    pub(super) atlas: Rc<RefCell<Pane>>,
    pub(super) atlas_window: steering::Window,
}

pub(super) struct Pane {
    canvas: HtmlCanvasElement,
    window: Option<Window>,
    pub gestures: Gestures,
    pub surface: CanvasSurface,
}

#[wasm_bindgen]
impl Panes {
    /// `redraw` is called once for the display's next frame after any input or request.
    #[wasm_bindgen(constructor)]
    pub fn new(frame: HtmlCanvasElement, atlas: HtmlCanvasElement, redraw: Function) -> Result<Panes> {
        let [frame, atlas] = [frame, atlas].map(|canvas| {
            let surface = CanvasSurface::default();
            Rc::new(RefCell::new(Pane { canvas, window: None, gestures: Gestures::default(), surface }))
        });
        let event_loop = EventLoop::new().map_err(|error| Error::new(error.to_string()))?;
        event_loop.spawn_app(Listener { panes: [frame.clone(), atlas.clone()], redraw });
        Ok(Self { frame, atlas, atlas_window: steering::Window::zoomed_out(1.0) })
    }

    #[wasm_bindgen(js_name = requestRedraw)]
    pub fn request_redraw(&self) {
        self.frame.borrow().request_redraw();
    }

    /// Zooms the atlas's canvas out, to show this share of the atlas's width.
    #[wasm_bindgen(js_name = showAtlas)]
    pub fn show_atlas(&mut self, width: Option<f32>) {
        self.atlas_window = steering::Window::zoomed_out(width.unwrap_or(self.atlas_window.widest));
    }
}

impl Pane {
    /// In CSS pixels.
    pub fn size(&self) -> Vec2 {
        Vec2::new(self.canvas.client_width() as f32, self.canvas.client_height() as f32).max(Vec2::ONE)
    }

    pub fn target(&mut self, gpu: &Gpu, size: UVec2) -> Result<wgpu::TextureView> {
        self.surface.target(gpu, wgpu::SurfaceTarget::Canvas(self.canvas.clone()), size)
    }

    fn request_redraw(&self) {
        self.window.iter().for_each(Window::request_redraw);
    }
}

/// A canvas's surface, configured again only when its device or its size changes.
#[derive(Default)]
pub(super) struct CanvasSurface(Option<(wgpu::Surface<'static>, wgpu::Device, UVec2)>);

impl CanvasSurface {
    /// The browser presents what is drawn into this once the current task ends.
    pub fn target(
        &mut self,
        gpu: &Gpu,
        canvas: wgpu::SurfaceTarget<'static>,
        size: UVec2,
    ) -> Result<wgpu::TextureView> {
        let refused = || Error::new("The browser would not draw to the canvas. Reload the page.");
        let surface = match self.0.take() {
            Some((surface, device, configured)) if device == gpu.device && configured == size => surface,
            _ => {
                let surface = gpu.instance.create_surface(canvas).map_err(|_| refused())?;
                let configuration = surface.get_default_config(&gpu.adapter, size.x, size.y);
                surface.configure(&gpu.device, &configuration.ok_or_else(refused)?);
                surface
            }
        };
        let wgpu::CurrentSurfaceTexture::Success(current) = surface.get_current_texture() else {
            return Err(refused());
        };
        self.0 = Some((surface, gpu.device.clone(), size));
        Ok(current.texture.create_view(&Default::default()))
    }
}

struct Listener {
    /// The frame's comes first, and paces both.
    panes: [Rc<RefCell<Pane>>; 2],
    redraw: Function,
}

impl ApplicationHandler for Listener {
    fn resumed(&mut self, event_loop: &ActiveEventLoop) {
        for mut pane in self.panes.iter().map(|pane| pane.borrow_mut()).filter(|pane| pane.window.is_none()) {
            // The page decides which events the browser keeps: winit would swallow Tab and all scrolling.
            let attributes = Window::default_attributes()
                .with_canvas(Some(pane.canvas.clone()))
                .with_title("")
                .with_active(false)
                .with_prevent_default(false);
            pane.window = event_loop.create_window(attributes).ok();
        }
        self.panes[0].borrow().request_redraw();
    }

    fn window_event(&mut self, _: &ActiveEventLoop, id: WindowId, event: WindowEvent) {
        if event == WindowEvent::RedrawRequested {
            _ = self.redraw.call0(&JsValue::NULL);
            return;
        }
        for mut pane in self.panes.iter().map(|pane| pane.borrow_mut()) {
            let Some(window) = pane.window.as_ref().filter(|window| window.id() == id) else { continue };
            let (ratio, middle) = (window.scale_factor(), pane.size() / 2.0);
            pane.gestures.handle(event, ratio, middle);
            break;
        }
        self.panes[0].borrow().request_redraw();
    }
}
