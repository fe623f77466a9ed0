//! Fonts, spacing and colours, light and dark.

use eframe::egui::{
    self, Color32, FontData, FontDefinitions, FontFamily, FontId, RichText, Stroke, TextStyle, Theme,
    Visuals, vec2,
};

const BODY: f32 = 13.0;

/// What a message is, shown by a sign as well as by colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Good,
    Edited,
    Warning,
    Bad,
}

impl Tone {
    pub fn colour(self, visuals: &Visuals) -> Color32 {
        match self {
            Self::Plain => visuals.text_color(),
            Self::Good if visuals.dark_mode => Color32::from_rgb(0x6F, 0xD0, 0x8C),
            Self::Good => Color32::from_rgb(0x14, 0x6C, 0x34),
            Self::Edited => visuals.hyperlink_color,
            Self::Warning => visuals.warn_fg_color,
            Self::Bad => visuals.error_fg_color,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Plain => "",
            Self::Good => "✓ ",
            Self::Edited => "● ",
            Self::Warning => "⚠ ",
            Self::Bad => "✗ ",
        }
    }
}

/// The fill of the one button that a screen is about.
pub const ACCENT: Color32 = Color32::from_rgb(0x16, 0x59, 0xB8);

pub fn bold_font(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name("bold".into()))
}

pub fn bold(text: impl Into<String>) -> RichText {
    RichText::new(text).font(bold_font(BODY))
}

pub fn install(ctx: &egui::Context) {
    let mut fonts = FontDefinitions::default();
    let faces: [(&str, &[u8]); 2] = [
        ("regular", include_bytes!("../../../assets/fonts/Inter-Regular.otf")),
        ("bold", include_bytes!("../../../assets/fonts/Inter-SemiBold.otf")),
    ];
    let fallbacks = fonts.families.get(&FontFamily::Proportional).cloned().unwrap_or_default();
    for ((name, bytes), family) in faces.into_iter().zip([FontFamily::Proportional, bold_font(BODY).family]) {
        fonts.font_data.insert(name.into(), FontData::from_static(bytes).into());
        fonts.families.insert(family, [vec![name.into()], fallbacks.clone()].concat());
    }
    ctx.set_fonts(fonts);

    ctx.options_mut(|options| options.fallback_theme = Theme::Light);
    ctx.all_styles_mut(|style| {
        style.text_styles.extend([
            (TextStyle::Body, FontId::proportional(BODY)),
            (TextStyle::Button, FontId::proportional(BODY)),
            (TextStyle::Small, FontId::proportional(11.5)),
            (TextStyle::Monospace, FontId::monospace(12.0)),
            (TextStyle::Heading, bold_font(16.0)),
        ]);
        style.spacing.item_spacing = vec2(8.0, 4.0);
        style.spacing.button_padding = vec2(8.0, 3.0);
        style.spacing.interact_size.y = 23.0;
        style.spacing.combo_height = 320.0;
        style.spacing.scroll = egui::style::ScrollStyle {
            floating_width: 6.0,
            floating_allocated_width: 12.0,
            dormant_handle_opacity: 0.35,
            active_handle_opacity: 0.35,
            interact_handle_opacity: 0.6,
            ..egui::style::ScrollStyle::floating()
        };
    });
    ctx.set_visuals_of(
        Theme::Light,
        visuals(
            Visuals::light(),
            [
                0xF3F4F6, 0xFFFFFF, 0xFFFFFF, 0xEBEDF0, 0xB9BFC8, 0x1B1F24, 0x59616C, 0x1659B8, 0xCFE1FA,
                0x8A5300, 0xB3261E,
            ],
        ),
    );
    ctx.set_visuals_of(
        Theme::Dark,
        visuals(
            Visuals::dark(),
            [
                0x1B1E23, 0x252930, 0x15171B, 0x343942, 0x4E5561, 0xE4E7EB, 0xA3ABB6, 0x8AB8FF, 0x264A7D,
                0xF2BC5B, 0xFF8F86,
            ],
        ),
    );
}

fn visuals(mut visuals: Visuals, palette: [u32; 11]) -> Visuals {
    let [panel, card, field, button, line, text, weak, accent, selection, warning, error] =
        palette.map(|rgb| Color32::from_rgb((rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8));
    visuals.panel_fill = panel;
    visuals.window_fill = card;
    visuals.extreme_bg_color = field;
    visuals.faint_bg_color = button.gamma_multiply(0.5);
    visuals.weak_text_color = Some(weak);
    visuals.hyperlink_color = accent;
    visuals.warn_fg_color = warning;
    visuals.error_fg_color = error;
    visuals.selection.bg_fill = selection;
    visuals.selection.stroke.color = text;
    // A blinking cursor would repaint an idle window.
    visuals.text_cursor.blink = false;
    let widgets = &mut visuals.widgets;
    widgets.noninteractive.bg_stroke.color = line.gamma_multiply(0.6);
    widgets.inactive.bg_stroke = Stroke::new(1.0, line);
    widgets.inactive.weak_bg_fill = button;
    widgets.inactive.bg_fill = button;
    for widget in [
        &mut widgets.noninteractive,
        &mut widgets.inactive,
        &mut widgets.hovered,
        &mut widgets.active,
        &mut widgets.open,
    ] {
        widget.fg_stroke.color = text;
        widget.corner_radius = 4.into();
        widget.expansion = 0.0;
    }
    widgets.hovered.bg_stroke = Stroke::new(1.0, accent);
    widgets.active.weak_bg_fill = selection;
    widgets.active.bg_fill = selection;
    visuals
}
