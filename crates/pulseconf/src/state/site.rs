//! The site: core's overview of it, and the jobs that fill it.

use mbus_link::{Link, ScanOptions};
use pulseconf_core::bus::Listed;
use pulseconf_core::internal::{Line, News, Overview, ReadRequest, Write};
use pulseconf_core::output::{Format, Output};
use pulseconf_core::plan::Advisor;
use pulseconf_core::{Result, Session, Text, text};

use super::State;
use super::dialog::Question;
use super::files::NewFile;
use super::identify::Identify;
use super::post::Post;
use super::rounds::Rounds;
use crate::theme::Tone;

/// One pass over the bus, which reads and checks.
#[derive(Clone, Default)]
pub struct Pass {
    /// Without a scan it reads what the list and the last scan have.
    pub scan: Option<ScanOptions>,
    pub freezes: bool,
    /// Whether it leaves out the strangers of the last scan.
    pub is_list_only: bool,
    /// What is sent to each meter first, as typed.
    pub request: String,
}

#[derive(Default)]
pub struct Site {
    pub port: String,
    /// The name of the list that it was read by.
    pub list: Option<Text>,
    pub overview: Overview,
    /// The lines that have come in, while a pass is under way.
    arriving: Option<Vec<Line>>,
    /// Counts the changes to its lines, so that a view can tell when to look again.
    pub revision: u64,
    pub identify: Identify,
    pub rounds: Rounds,
    /// The lines that follow the one on the sheet, in the order of the table.
    pub next: Vec<usize>,
    /// The writes that the overview has yet to follow.
    pub(super) written: Vec<Write>,
}

impl Site {
    pub fn lines(&self) -> &[Line] {
        self.arriving.as_deref().unwrap_or(self.overview.lines())
    }

    /// Whether its lines are judged, and all there.
    pub fn is_whole(&self) -> bool {
        self.arriving.is_none() && !self.lines().is_empty()
    }

    /// The input of the line at `index`, if it has answered.
    pub fn listed(&self, index: usize) -> Option<&Listed> {
        self.lines().get(index)?.listed.as_ref()
    }

    /// Whether it holds all inputs of `port` as they are now.
    fn is_current_on(&self, port: &str) -> bool {
        self.port == port && self.is_whole() && self.overview.is_current()
    }

    /// What a plan for `port` can know of its inputs without a telegram.
    pub(super) fn advisor(&self, port: &str) -> Option<Advisor> {
        self.is_current_on(port).then(|| Advisor::of_devices(&self.overview.devices()))
    }

    /// Takes the port and the list of a pass that is beginning.
    pub(super) fn adopt(&mut self, port: String, list: Option<Text>) {
        if self.port != port {
            self.rounds = Rounds::default();
        }
        (self.port, self.list, self.next, self.written) = (port, list, Vec::new(), Vec::new());
    }

    fn arrive(&mut self, line: Line) {
        let Some(lines) = &mut self.arriving else { return };
        match lines.iter_mut().find(|earlier| earlier.is_replaced_by(&line)) {
            Some(earlier) => *earlier = line,
            None => lines.push(line),
        }
        self.revision += 1;
    }
}

impl Post {
    pub(super) fn news(&self, news: News) {
        match news {
            News::Fraction(fraction) => self.progress(fraction),
            News::Line(line) => drop(self.send(|state| state.site.arrive(*line))),
        }
    }
}

impl State {
    /// A scan by ID at the rate of the top bar.
    pub fn usual_scan(&self) -> ScanOptions {
        ScanOptions { bauds: vec![self.preferences.baud().unwrap_or(Link::PROBED[0])], ..Default::default() }
    }

    /// Whether there are inputs to read without a scan.
    pub fn knows_inputs(&self) -> bool {
        self.plan.open.is_some()
            || (self.site.overview.listing().is_some() && self.site.port == self.preferences.port)
    }

    /// Lets `work` change the overview. It is taken over also if the work fails.
    pub(super) fn on_site<T: Send + 'static>(
        &mut self,
        busy: Text,
        work: impl FnOnce(&mut Overview, &mut Session, &Post) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T>) + Send + 'static,
    ) -> bool {
        self.on_overview(self.site.port.clone(), self.site.overview.clone(), busy, work, then)
    }

    fn on_overview<T: Send + 'static>(
        &mut self,
        port: String,
        mut overview: Overview,
        busy: Text,
        work: impl FnOnce(&mut Overview, &mut Session, &Post) -> Result<T> + Send + 'static,
        then: impl FnOnce(&mut Self, Result<T>) + Send + 'static,
    ) -> bool {
        let work = move |session: &mut Session, post: &Post| {
            let result = work(&mut overview, session, post);
            post.send(|state| state.site.overview = overview);
            result
        };
        self.run(&port, busy, work, |state, result| {
            (state.site.arriving, state.site.identify) = Default::default();
            state.site.revision += 1;
            if let Some(plan) = &mut state.plan.open
                && let Some(advisor) = state.site.advisor(&state.preferences.port)
            {
                plan.advisor = advisor;
                state.parse_cells();
            }
            then(state, result);
        })
    }

    /// Gives `then` an overview for the port of the top bar, with the open plan as it is now, and that plan's name. A
    /// scan does without a list that cannot be used. The site itself stays until the port has opened.
    pub(super) fn prepare_site(
        &mut self,
        request: &str,
        scans: bool,
        then: impl FnOnce(&mut Self, Overview, Option<Text>) + Send + 'static,
    ) {
        let typed = Some(request.trim()).filter(|typed| !typed.is_empty());
        let request = match typed.map(ReadRequest::parse).transpose() {
            _ if !self.is_idle() || self.site.rounds.series.is_some() => {
                return self.tell(Tone::Bad, text!("status-busy"));
            }
            Ok(request) => request,
            Err(problem) => return self.tell(Tone::Bad, problem),
        };
        let same = Some(&self.site.overview).filter(|_| self.site.port == self.preferences.port);
        let mut overview = same.cloned().unwrap_or_default();
        (overview.baud, overview.request) = (self.preferences.baud(), request);
        let Some(name) = self.plan.open.as_ref().map(|plan| plan.name()) else {
            drop(overview.set_list(None));
            return then(self, overview, None);
        };
        self.with_plan(move |state, plan| match overview.set_list(Some(&plan)) {
            Ok(()) => then(state, overview, Some(name)),
            Err(_) if scans => then(state, overview, None),
            Err(error) => state.go_on_if_sound(plan, move |state, _| state.fail(&error)),
        });
    }

    /// `then` follows a pass that has come to its end.
    pub(super) fn pass(&mut self, Pass { scan, freezes, is_list_only, request }: Pass, then: fn(&mut Self)) {
        let scans = scan.is_some();
        self.prepare_site(&request, scans, move |state, mut overview, list| {
            if is_list_only {
                overview.drop_strangers();
            }
            let warning = (list.is_none() && state.plan.open.is_some()).then(|| text!("site-list-unused"));
            let (port, opened) = (state.preferences.port.clone(), state.preferences.port.clone());
            let work = move |overview: &mut Overview, session: &mut Session, post: &Post| {
                post.send(|state| {
                    state.site.adopt(opened, list);
                    (state.site.arriving, state.site.identify) = (Some(Vec::new()), Identify::default());
                    state.site.revision += 1;
                });
                match &scan {
                    Some(options) => overview.scan(session, options, |news| post.news(news)),
                    None => overview.read(session, freezes, |news| post.news(news)),
                }
            };
            let busy = if scans { text!("busy-scan") } else { text!("busy-readout") };
            let end = move |state: &mut Self, result: Result<()>| {
                state.site.rounds.take(state.site.overview.lines());
                if let Err(error) = result {
                    return state.fail(&error);
                }
                state.tell_site(scans, freezes);
                state.status.extend(warning.map(|warning| (Tone::Warning, warning)));
                then(state);
            };
            state.on_overview(port, overview, busy, work, end);
        });
    }

    fn tell_site(&mut self, has_scanned: bool, has_frozen: bool) {
        let overview = &self.site.overview;
        let (scan, readout) = (overview.listing().filter(|_| has_scanned), overview.readout());
        let verdict =
            overview.verdict().map_or_else(|it| (Tone::Warning, it.text().clone()), |it| (Tone::Good, it));
        let failures = scan.and_then(|scan| scan.doubt()).into_iter();
        let failures = failures.chain(readout.filter(|_| has_frozen).and_then(|readout| readout.failure()));
        self.status =
            [verdict].into_iter().chain(failures.map(|it| (Tone::Bad, it.text().clone()))).collect();
        self.status.extend(scan.iter().flat_map(|scan| &scan.notes).map(|note| (Tone::Plain, note.clone())));
    }

    pub(super) fn confirm_freeze(&mut self, pass: Pass) {
        let unlisted = self.plan.open.is_some().then(|| text!("readout-freeze-unlisted"));
        let reason = Text::join([text!("confirm-freeze-all")].into_iter().chain(unlisted), "\n\n");
        let freeze = move |state: &mut Self| state.pass(Pass { freezes: true, ..pass }, |_| {});
        self.ask(Question::new(text!("operation-freeze"), reason).answer("confirm-freeze-yes", freeze));
    }

    /// Starts a plan from what the site holds, after a scan if it holds nothing of this port.
    pub(super) fn plan_site(&mut self) {
        let start = |state: &mut Self| state.plan_devices(state.site.overview.devices());
        match self.site.is_current_on(&self.preferences.port) {
            true => start(self),
            false => self.pass(Pass { scan: Some(self.usual_scan()), ..Pass::default() }, start),
        }
    }

    pub(super) fn save_readout(&mut self) {
        let readout = self.site.overview.readout().filter(|_| self.site.is_whole());
        let (Some(readout), language) = (readout.cloned(), self.language()) else { return };
        let mut file = NewFile::new(Output::Readout, text!("file-readout"), "readout");
        file.kind.extensions = &["xlsx", "csv", "json"];
        let save = move |state: &mut Self| {
            state.save_file(file, move |format, out| {
                readout.write(format.unwrap_or(Format::Csv), language, out)
            });
        };
        match self.site.overview.is_outdated() {
            true => self.ask(
                Question::new(text!("file-readout"), text!("findings-outdated"))
                    .answer("findings-save-old", save),
            ),
            false => save(self),
        }
    }
}
