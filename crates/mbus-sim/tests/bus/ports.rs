//! Demo ports, pseudo-terminals and gateways.

use std::io::{Read, Write};
use std::net::{TcpListener, UdpSocket};
use std::thread;

use mbus_link::{Cancel, Error, Link, Log, Note, Options, PortErrorKind, Transport};
use mbus_proto::family::standard::Command;
use mbus_proto::{Address, Id, Request};
use mbus_sim::{Bus, DEMOS, Meter, Pace, Ports, Server, Slave};

use crate::{m1, ms, notes, read, secondary};

/// Waits long enough for a busy test machine.
fn link(transport: Box<dyn Transport>) -> Link {
    Link::new(
        transport,
        Options { extra_wait: ms(100), ..Options::default() },
        Log::default(),
        Cancel::default(),
    )
}

fn refusal(name: &str) -> PortErrorKind {
    match Ports::default().open(name).and_then(|transport| link(transport).open(Address::Any)) {
        Err(Error::Port(error)) => error.kind,
        other => panic!("{name}: {other:?}"),
    }
}

fn serve(server: Server, slave: Slave) -> String {
    let name = server.name().to_owned();
    thread::spawn(move || server.serve(&Bus::new(Pace::Instant).with(slave)));
    name
}

#[test]
fn every_demo_answers_and_keeps_its_state() {
    let mut ports = Ports::new(Pace::Virtual);
    for name in DEMOS {
        let several =
            ["demo:bus", "demo:site", "demo:full", "demo:mistakes", "demo:tap", "demo:habits", "demo:meters"]
                .contains(name);
        let failure = read(&mut link(ports.open(name).unwrap()), Address::Any).err();
        assert_eq!(failure, several.then_some(Error::Collision), "{name}");
    }
    link(ports.open("demo:meter").unwrap()).send(&Command::SetId(Id(9)).emit(1)).unwrap();
    assert_eq!(read(&mut link(ports.open("demo:meter").unwrap()), Address::Any), Ok(9));
}

#[test]
fn a_port_that_cannot_be_opened_names_the_cause() {
    for name in [
        "",
        "demo:toaster",
        "tcp://",
        "tcp://127.0.0.1",
        "tcp://127.0.0.1:70000",
        "udp://127.0.0.1",
        "serial://x",
    ] {
        assert_eq!(refusal(name), PortErrorKind::BadName, "{name}");
    }
    assert_eq!(refusal(if cfg!(windows) { "COM255" } else { "/dev/no-such-port" }), PortErrorKind::Missing);
    let closed = Server::tcp(0, None).unwrap().name().to_owned();
    assert_eq!(refusal(&closed), PortErrorKind::Unreachable);
    let closed = Server::udp(0, None).unwrap().name().to_owned();
    assert_eq!(refusal(&closed), PortErrorKind::Unreachable);
}

#[cfg(all(unix, not(target_os = "macos")))]
#[test]
fn a_pseudo_terminal_carries_the_rate_and_serves_one_master_after_another() {
    use mbus_proto::Baud;

    let name = serve(Server::pty(None).unwrap(), m1(0x77).baud(Baud::B9600));
    for _ in 0..2 {
        let mut link = link(mbus_link::open(&name).unwrap());
        assert_eq!(link.raw(&Request::Initialize.emit(0)), Ok(Vec::new()));
        link.set_baud(Baud::B9600).unwrap();
        assert_eq!(read(&mut link, Address::Any), Ok(0x77));
        assert_eq!(refusal(&name), PortErrorKind::Busy);
    }
    assert_eq!(refusal(concat!(env!("CARGO_MANIFEST_DIR"), "/src")), PortErrorKind::BadName);
}

#[cfg(all(unix, not(target_os = "macos")))]
#[test]
fn a_pseudo_terminal_that_closes_is_lost() {
    let server = Server::pty(None).unwrap();
    let mut link = link(mbus_link::open(server.name()).unwrap());
    drop(server);
    assert!(matches!(link.open(Address::Any), Err(Error::Port(error)) if error.kind == PortErrorKind::Lost));
}

#[test]
fn a_gateway_serves_one_master_after_another() {
    for server in [Server::tcp(0, None), Server::telnet(0, None), Server::udp(0, None)] {
        let name = serve(server.unwrap(), m1(0x77));
        for _ in 0..2 {
            assert_eq!(read(&mut link(mbus_link::open(&name).unwrap()), Address::Any), Ok(0x77), "{name}");
        }
    }
}

#[test]
fn a_datagram_may_be_empty_or_hold_the_echo_and_the_longest_answer() {
    let socket = UdpSocket::bind("127.0.0.1:0").unwrap();
    let name = format!("UDP://{}", socket.local_addr().unwrap());
    let answer = crate::bus([Meter::new(1, secondary(0x77), &[&[0x2F; 240]])]).link().request(1).unwrap();
    let sent = answer.clone();
    let gateway = thread::spawn(move || {
        let mut request = [0; 5];
        let (_, master) = socket.recv_from(&mut request).unwrap();
        socket.send_to(&[], master).unwrap();
        socket.send_to(&[&request[..], &sent].concat(), master).unwrap();
        socket
    });
    assert_eq!(link(mbus_link::open(&name).unwrap()).request(1), Ok(answer));
    gateway.join().unwrap();
}

#[test]
fn a_gateway_that_hangs_up_is_called_again_but_no_write_is_repeated() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let name = format!("tcp://{}", listener.local_addr().unwrap());
    let (write, next) = (Command::SetId(Id(9)).emit(1), Request::Initialize.emit(1));
    let gateway = thread::spawn(move || {
        let (mut first, mut second) = ([0; 15], [0; 5]);
        listener.accept().unwrap().0.read_exact(&mut first).unwrap();
        let mut client = listener.accept().unwrap().0;
        client.read_exact(&mut second).unwrap();
        client.write_all(&[0xE5]).unwrap();
        ([&first[..], &second].concat(), client)
    });
    let mut link = link(mbus_link::open(&name).unwrap());
    assert_eq!(link.send_once(&write), Err(Error::Noise));
    assert_eq!(link.send(&next), Ok(()));
    assert_eq!(notes(&link, Note::Lost), 1);
    assert_eq!(gateway.join().unwrap().0, [&*write, &*next].concat());
}

#[test]
fn a_gateway_is_locked_however_it_is_spelt_until_it_is_closed() {
    for server in [Server::tcp(0, None), Server::udp(0, None)] {
        let name = serve(server.unwrap(), m1(0x77));
        let mut first = link(mbus_link::open(&name).unwrap());
        assert_eq!(read(&mut first, Address::Any), Ok(0x77));
        for host in ["127.0.0.1", "LocalHost", "[::ffff:127.0.0.1]"] {
            assert_eq!(refusal(&name.replace("127.0.0.1", host)), PortErrorKind::Busy, "{name} as {host}");
        }
        assert_eq!(read(&mut first, Address::Any), Ok(0x77));
        drop(first);
        assert_eq!(read(&mut link(mbus_link::open(&name).unwrap()), Address::Any), Ok(0x77));
    }
}

#[test]
fn a_gateway_in_telnet_mode_carries_ff_both_ways() {
    let records = [0x04, 0x13, 0xFF, 0xFB, 0x01, 0xFF];
    let name = serve(Server::telnet(0, None).unwrap(), Meter::new(1, secondary(0x77), &[&records]).into());
    let mut link = link(mbus_link::open(&name).unwrap());
    link.open("FFFFFF77".parse().unwrap()).unwrap();
    assert!(link.request(Address::SELECTED).unwrap().windows(records.len()).any(|bytes| bytes == records));
    assert_eq!(notes(&link, Note::Noise), 0);
}

#[test]
fn a_gateway_that_sends_a_line_and_hangs_up_is_in_use() {
    for delay in [0, 120] {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let name = format!("tcp://{}", listener.local_addr().unwrap());
        thread::spawn(move || {
            for mut client in listener.incoming().flatten() {
                thread::sleep(ms(delay));
                client.write_all(b"Port already in use\r\n").unwrap();
                client.shutdown(std::net::Shutdown::Write).unwrap();
                client.read_to_end(&mut Vec::new()).ok();
            }
        });
        assert_eq!(refusal(&name), PortErrorKind::Busy, "after {delay} ms");
    }
}
