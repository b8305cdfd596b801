//! Turns one canvas's mouse, touch and key events into what the user means by them.

use std::collections::BTreeMap;

use glam::{Vec2, Vec3};
use winit::event::{ElementState, MouseButton, MouseScrollDelta, Touch, TouchPhase, WindowEvent};
use winit::keyboard::{Key, KeyCode, ModifiersState, PhysicalKey};

/// A press that moves no further than this, in CSS pixels, is a click.
const CLICK_SLACK: f32 = 6.0;
/// What a held key does in a second: CSS pixels of dragging, and the logarithm of zooming.
const KEY_DRAG: f32 = 260.0;
const KEY_ZOOM: f32 = 1.2;
/// However soon a key is let go, it acts for this long.
const TAP_SECONDS: f32 = 0.08;

/// What has happened since the last frame. Distances are in CSS pixels.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Motion {
    pub drag: Vec2,
    /// With Ctrl, Alt or a flying key held.
    pub look: Vec2,
    /// With Shift, another button or two fingers.
    pub pan: Vec2,
    /// The logarithm of the magnification.
    pub zoom: f32,
    /// Seconds of flight to the right, up and forward.
    pub fly: Vec3,
}

#[derive(Default)]
pub(super) struct Gestures {
    /// Where the user is pointing. A tap leaves it in place, and a drag has none.
    pub pointer: Option<Vec2>,
    pub click: Option<Vec2>,
    /// What zooming keeps in place.
    pub anchor: Option<Vec2>,
    motion: Motion,
    cursor: Vec2,
    button: Option<MouseButton>,
    travelled: f32,
    fingers: BTreeMap<u64, Vec2>,
    /// By their place on the keyboard: what each means, and the seconds for which it has acted.
    held: BTreeMap<KeyCode, (KeyCode, f32)>,
    modifiers: ModifiersState,
}

impl Gestures {
    /// `ratio` is device pixels a CSS pixel, and `middle` the canvas's, which is what keys point at.
    pub fn handle(&mut self, event: WindowEvent, ratio: f64, middle: Vec2) {
        let css = |x: f64, y: f64| Vec2::new((x / ratio) as f32, (y / ratio) as f32);
        match event {
            WindowEvent::CursorMoved { position, .. } => self.move_cursor(css(position.x, position.y)),
            WindowEvent::CursorLeft { .. } => self.pointer = None,
            WindowEvent::MouseInput { state: ElementState::Pressed, button, .. } => {
                (self.button, self.travelled) = (Some(button), 0.0);
            }
            WindowEvent::MouseInput { .. } => {
                let released = self.button.take();
                if released == Some(MouseButton::Left) {
                    self.release(self.cursor);
                }
            }
            WindowEvent::MouseWheel { delta, .. } => {
                self.anchor = Some(self.cursor);
                self.motion.zoom += match delta {
                    MouseScrollDelta::LineDelta(_, lines) => lines * 0.06,
                    // A touchpad's pinch arrives as small turns of the wheel, with Ctrl.
                    MouseScrollDelta::PixelDelta(pixels) => {
                        let gain = if self.modifiers.control_key() { 0.01 } else { 0.0018 };
                        (css(0.0, pixels.y).y * gain).clamp(-1.0, 1.0)
                    }
                };
            }
            WindowEvent::Touch(Touch { id, phase, location, .. }) => {
                self.touch(id, phase, css(location.x, location.y));
            }
            WindowEvent::ModifiersChanged(modifiers) => self.modifiers = modifiers.state(),
            WindowEvent::KeyboardInput { event, .. } => {
                if let PhysicalKey::Code(key) = event.physical_key {
                    self.press(key, meaning(key, &event.logical_key), event.state.is_pressed(), middle);
                }
            }
            WindowEvent::Focused(false) => (self.held, self.pointer) = Default::default(),
            _ => {}
        }
    }

    pub fn has_keys_down(&self) -> bool {
        !self.held.is_empty()
    }

    /// `seconds` is how long the held keys have acted.
    pub fn take(&mut self, seconds: f32) -> Motion {
        for (key, (meaning, acted)) in self.held.clone() {
            self.act(meaning, seconds);
            self.held.insert(key, (meaning, acted + seconds));
        }
        std::mem::take(&mut self.motion)
    }

    fn act(&mut self, key: KeyCode, seconds: f32) {
        use KeyCode::*;
        let axis = |less: &[KeyCode], more: &[KeyCode]| {
            seconds * (f32::from(more.contains(&key)) - f32::from(less.contains(&key)))
        };
        let arrows = Vec2::new(axis(&[ArrowRight], &[ArrowLeft]), axis(&[ArrowDown], &[ArrowUp])) * KEY_DRAG;
        let fly = Vec3::new(axis(&[KeyA], &[KeyD]), axis(&[KeyQ], &[KeyE]), axis(&[KeyS], &[KeyW]));
        self.motion.zoom += axis(&[NumpadSubtract], &[NumpadAdd]) * KEY_ZOOM;
        self.motion.fly += fly * if self.modifiers.shift_key() { 3.0 } else { 1.0 };
        self.drag(arrows);
    }

    fn drag(&mut self, step: Vec2) {
        use KeyCode::*;
        let flying = [KeyW, KeyA, KeyS, KeyD, KeyQ, KeyE].iter().any(|key| self.held.contains_key(key));
        *match () {
            () if flying || self.modifiers.control_key() || self.modifiers.alt_key() => &mut self.motion.look,
            () if self.modifiers.shift_key() => &mut self.motion.pan,
            () if self.button.is_some_and(|button| button != MouseButton::Left) => &mut self.motion.pan,
            () => &mut self.motion.drag,
        } += step;
    }

    fn travel(&mut self, step: Vec2) -> bool {
        self.travelled += step.length();
        if self.travelled > CLICK_SLACK {
            self.pointer = None;
        }
        self.travelled > CLICK_SLACK
    }

    fn release(&mut self, at: Vec2) {
        if self.travelled <= CLICK_SLACK {
            (self.pointer, self.click) = (Some(at), Some(at));
        }
    }

    fn move_cursor(&mut self, to: Vec2) {
        let step = to - std::mem::replace(&mut self.cursor, to);
        if self.button.is_none() {
            self.pointer = Some(to);
        } else if self.travel(step) {
            self.drag(step);
        }
    }

    fn touch(&mut self, id: u64, phase: TouchPhase, at: Vec2) {
        match phase {
            TouchPhase::Started => {
                self.travelled = if self.fingers.is_empty() { 0.0 } else { f32::INFINITY };
                self.fingers.insert(id, at);
            }
            TouchPhase::Moved => {
                let Some(from) = self.fingers.get_mut(&id).map(|finger| std::mem::replace(finger, at)) else {
                    return;
                };
                if !self.travel(at - from) {
                    return;
                }
                match self.fingers.iter().find(|(other, _)| **other != id) {
                    Some((_, &other)) => {
                        self.motion.pan += (at - from) / 2.0;
                        self.motion.zoom +=
                            (at.distance(other).max(1.0) / from.distance(other).max(1.0)).ln();
                        self.anchor = Some(at.midpoint(other));
                    }
                    None => self.drag(at - from),
                }
            }
            TouchPhase::Ended | TouchPhase::Cancelled => {
                if self.fingers.remove(&id).is_some() && phase == TouchPhase::Ended {
                    self.release(at);
                }
            }
        }
    }

    fn press(&mut self, key: KeyCode, meaning: KeyCode, down: bool, middle: Vec2) {
        use KeyCode::*;
        // Shortcuts belong to the browser, which may never report their release.
        let is_arrow = [ArrowLeft, ArrowRight, ArrowUp, ArrowDown].contains(&key);
        let shortcut = self.modifiers.super_key() || (self.modifiers.control_key() && !is_arrow);
        match key {
            _ if !down => {
                if let Some((meaning, acted)) = self.held.remove(&key) {
                    self.act(meaning, (TAP_SECONDS - acted).max(0.0));
                }
            }
            Enter | NumpadEnter | Space => (self.pointer, self.click) = (Some(middle), Some(middle)),
            Escape => self.pointer = None,
            _ if shortcut => {}
            _ => {
                self.anchor = None;
                self.held.entry(key).or_insert((meaning, 0.0));
            }
        }
    }
}

/// The flying keys go by their places, but + and − by their labels, since each layout has them elsewhere.
fn meaning(key: KeyCode, label: &Key) -> KeyCode {
    match label.to_text() {
        Some("+" | "=") => KeyCode::NumpadAdd,
        Some("-") => KeyCode::NumpadSubtract,
        _ => key,
    }
}
