//! The Pulseconf window.
//!
//! Its modules stand in floors, and each imports only from the floors below it. From the top:
//!
//! 1. [`app`] puts the views in their places.
//! 2. [`panels`], [`tabs`] and [`dialogs`] are the views. They draw the state, and keep only what concerns
//!    their own look.
//! 3. [`shortcuts`] turns keys into commands, which [`input`] delivers in order. [`window_size`] notes the size.
//! 4. [`state`] is all that is known, and starts all work. [`widgets`] are what views are built from.
//! 5. [`worker`] owns the link. [`preferences`], [`manual`], [`theme`] and [`language`] need nothing else of
//!    the window.
#![cfg_attr(not(test), windows_subsystem = "windows")]

#[macro_use]
mod language;

mod app;
mod dialogs;
mod input;
mod manual;
mod panels;
mod preferences;
mod shortcuts;
mod state;
mod tabs;
#[cfg(test)]
mod tests;
mod theme;
mod widgets;
mod window_size;
mod worker;

use std::process::{Command, ExitCode};

use clap::Parser;
use eframe::egui;
use pulseconf_core::{Language, folders, text};

use crate::app::App;
use crate::preferences::{Preferences, WindowSize};
use crate::state::Environment;

const MIN_SIZE: egui::Vec2 = egui::vec2(760.0, 480.0);
/// Set to `direct3d`, this has the window on Windows draw without OpenGL.
const RENDERER: &str = "PULSECONF_RENDERER";
const DIRECT3D: &str = "direct3d";

/// Sets up M-Bus pulse adapters. For scripts there is pulseconf-cli.
#[derive(Parser)]
#[command(version)]
struct Args {
    /// Connect to this port at once: COM3, /dev/ttyUSB0, tcp://host:port, udp://host:port or demo
    #[arg(long)]
    port: Option<String>,
    /// Start with this many lines in the log
    #[cfg(feature = "bench")]
    #[arg(long, default_value_t = 0)]
    log_lines: usize,
}

#[cfg(feature = "bench")]
fn fill_log(log: &mbus_link::Log, lines: usize) -> mbus_link::Result<()> {
    // egui notes each request to repaint until the next frame, which would count as the log's memory.
    log.on_change(|| ());
    let mut link = mbus_sim::demo("demo", mbus_sim::Pace::Virtual)?.link();
    link.request(mbus_proto::Address::ANY)?;
    link.log().range(0..link.log().len()).into_iter().cycle().take(lines).for_each(|entry| log.push(entry));
    Ok(())
}

fn renderer() -> eframe::Renderer {
    #[cfg(windows)]
    if std::env::var_os(RENDERER).is_some_and(|name| name == DIRECT3D) {
        return eframe::Renderer::Wgpu;
    }
    eframe::Renderer::Glow
}

/// Hands over to a new process, which inherits neither the failed window nor a broken driver's state.
fn restart_with_direct3d() -> std::io::Result<()> {
    let mut command = Command::new(std::env::current_exe()?);
    command.args(std::env::args_os().skip(1)).env(RENDERER, DIRECT3D).spawn().map(drop)
}

/// Quit in the default menu ends the process at once. Without it Cmd+Q reaches egui, which asks to close.
#[cfg(target_os = "macos")]
fn remove_default_menu(builder: &mut eframe::EventLoopBuilder<eframe::UserEvent>) {
    winit::platform::macos::EventLoopBuilderExtMacOS::with_default_menu(builder, false);
}

fn main() -> ExitCode {
    let args = Args::parse();
    let icon = eframe::icon_data::from_png_bytes(include_bytes!("../../../assets/icon/pulseconf.png"));
    let size = WindowSize::stored(&Preferences::path(&folders::config()));
    let viewport = egui::ViewportBuilder::default()
        .with_app_id("pulseconf")
        .with_icon(icon.unwrap_or_default())
        .with_inner_size(egui::vec2(size.width.into(), size.height.into()).max(MIN_SIZE))
        .with_maximized(size.is_maximized)
        .with_min_inner_size(MIN_SIZE);
    let options = eframe::NativeOptions {
        viewport,
        renderer: renderer(),
        #[cfg(target_os = "macos")]
        event_loop_builder: Some(Box::new(remove_default_menu)),
        ..Default::default()
    };

    let start = |creation: &eframe::CreationContext<'_>| {
        let mut ports = mbus_sim::Ports::default();
        let environment = Environment {
            config: folders::config(),
            data: folders::data(),
            language: Language::system(),
            open_port: Box::new(move |name| ports.open(name)),
            list_ports: mbus_link::ports,
            native_dialogs: true,
        };
        let mut app = App::new(&creation.egui_ctx, environment);
        #[cfg(feature = "bench")]
        fill_log(&app.state.log, args.log_lines)?;
        if let Some(port) = args.port {
            app.state.preferences.port = port;
            app.state.connect();
        }
        Ok(Box::new(app) as Box<dyn eframe::App>)
    };
    let Err(error) = eframe::run_native("Pulseconf", options, Box::new(start)) else {
        return ExitCode::SUCCESS;
    };

    let lacks_opengl = matches!(
        error,
        eframe::Error::NoGlutinConfigs(..) | eframe::Error::Glutin(_) | eframe::Error::OpenGL(_)
    );
    if cfg!(windows) && lacks_opengl && restart_with_direct3d().is_ok() {
        return ExitCode::SUCCESS;
    }

    let message = match error {
        eframe::Error::NoGlutinConfigs(_, cause) => text!("start-no-opengl", cause = cause.to_string()),
        #[cfg(windows)]
        eframe::Error::Wgpu(cause) => text!("start-no-direct3d", cause = cause.to_string()),
        _ if lacks_opengl => text!("start-no-opengl", cause = error.to_string()),
        _ => text!("start-no-window", cause = error.to_string()),
    };
    let message = message.render(Language::system());
    drop(std::io::Write::write_all(&mut std::io::stderr(), format!("{message}\n").as_bytes()));
    rfd::MessageDialog::new()
        .set_level(rfd::MessageLevel::Error)
        .set_title("Pulseconf")
        .set_description(message)
        .show();
    ExitCode::FAILURE
}
