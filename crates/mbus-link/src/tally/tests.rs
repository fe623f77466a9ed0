//! Each row of evidence, and what it does and does not show.

use super::evidence::{Answer, Observation, Sender, Step, Try};
use super::likeness::tests::telegram;
use super::*;
use crate::Habit;

const WINDOW: Duration = Duration::from_millis(210);
const PLACE: Address = Address::Primary(PrimaryAddress::new(5).unwrap());

/// Observations at one address, each 10 ms after the one before.
#[derive(Default)]
struct Script {
    observations: Vec<Observation>,
    time: Duration,
}

fn data(is_tireless: bool) -> Answer {
    Answer::Data { sender: Sender::of(&telegram(5, 0x77, 0), is_tireless), is_last: true }
}

impl Script {
    fn ask(mut self, step: Step, answer: Answer) -> Self {
        let start = self.time + Duration::from_millis(10);
        let is_silent = answer == Answer::Silence;
        self.time = start + if is_silent { WINDOW } else { Duration::from_millis(50) };
        self.observations.push(Observation::Try(Try {
            start,
            end: start + Duration::from_millis(23),
            last: self.time,
            place: Some(PLACE),
            step,
            baud: mbus_proto::Baud::B2400,
            window: WINDOW,
            patience: Duration::ZERO,
            is_optical: false,
            has_echo: false,
            first_loose_byte: None,
            loose_bytes: usize::from(matches!(answer, Answer::Stray | Answer::Scrap)),
            delay: (!is_silent).then_some(Duration::from_millis(20)),
            answer,
        }));
        self
    }

    fn reads(self, answers: &[Answer]) -> Self {
        answers.iter().fold(self, |script, answer| script.ask(Step::Read, answer.clone()))
    }

    fn then(mut self, observation: impl FnOnce(Duration) -> Observation) -> Self {
        self.time += Duration::from_millis(100);
        self.observations.push(observation(self.time));
        self
    }

    fn causes(&self) -> Vec<Cause> {
        Tally::of(&Vec::from_iter(&self.observations)).causes()
    }
}

fn device() -> Address {
    address_of(&Sender::of(&telegram(5, 0x77, 0), false)).unwrap()
}

#[test]
fn one_oddity_of_any_kind_shows_nothing() {
    for oddity in [Answer::Silence, Answer::Stray, Answer::Scrap, Answer::Damaged, Answer::Several] {
        let script = Script::default().reads(&[data(true), oddity.clone(), data(true)]);
        assert_eq!(script.causes(), [], "{oddity:?}");
    }
}

#[test]
fn bytes_that_are_no_frame_are_noise_and_no_device() {
    let script = Script::default().reads(&[Answer::Stray, Answer::Scrap, Answer::Stray]);
    assert_eq!(script.causes(), [Cause::Noise]);
    assert_eq!(Tally::of(&Vec::from_iter(&script.observations)).devices, []);
}

#[test]
fn garbage_that_comes_again_after_a_selection_is_no_noise() {
    assert_eq!((0..5).fold(Script::default(), |it, _| it.ask(Step::Select, Answer::Scrap)).causes(), []);
}

#[test]
fn damaged_answers_are_named_as_such() {
    let script = Script::default().reads(&[Answer::Damaged, data(true), Answer::Damaged, data(true)]);
    assert_eq!(script.causes(), [Cause::Damage(vec![device()])]);
}

#[test]
fn another_master_explains_all_else() {
    let script = Script::default().reads(&[data(true), Answer::Silence, Answer::Silence, data(true)]);
    assert_eq!(script.causes(), [Cause::BadContact(vec![device()])]);
    assert_eq!(script.then(|time| Observation::Foreign { time }).causes(), [Cause::OtherMaster]);
}

#[test]
fn answers_that_follow_a_silent_try_unasked_are_late() {
    let late = |script: Script| {
        let unasked = |time| Observation::Unasked { time, answer: data(true), loose_bytes: 0 };
        script.reads(&[Answer::Silence, data(true)]).then(unasked)
    };
    assert_eq!(late(Script::default()).causes(), []);
    assert_eq!(late(late(Script::default())).causes(), [Cause::Late(Duration::from_millis(500))]);
}

#[test]
fn silence_at_the_same_step_is_a_meters_habit_and_never_an_adapters() {
    for (is_tireless, cause) in
        [(false, Cause::Habit(device(), Habit::Pause)), (true, Cause::BadContact(vec![device()]))]
    {
        let once = |script: Script| {
            script.ask(Step::Reset, Answer::Ack).reads(&[Answer::Silence, data(is_tireless)])
        };
        assert_eq!(once(Script::default()).causes(), []);
        assert_eq!(once(once(Script::default())).causes(), [cause]);
    }
}

#[test]
fn silence_at_a_step_that_is_answered_at_other_times_is_a_bad_contact() {
    let (lost, heard) = ([Answer::Silence, data(false)], [data(false)]);
    let script = [&lost[..], &heard, &lost]
        .into_iter()
        .fold(Script::default(), |script, answers| script.ask(Step::Reset, Answer::Ack).reads(answers));
    assert_eq!(script.causes(), [Cause::BadContact(vec![device()])]);
}

#[test]
fn a_request_that_a_meter_always_ignores_is_not_missed() {
    let script =
        (0..4).fold(Script::default(), |it, _| it.ask(Step::Reset, Answer::Silence).reads(&[data(true)]));
    assert_eq!(script.causes(), []);
}

#[test]
fn silence_at_an_address_that_a_write_has_left_is_not_missed() {
    let script = Script::default().reads(&[data(true)]).ask(Step::Write, Answer::Ack);
    assert_eq!(script.reads(&[Answer::Silence, Answer::Silence, Answer::Silence]).causes(), []);
}
