"""Independent masters read what the command line and the window have written to the simulator.

Usage: check.py PATH_OF_PULSECONF_CLI PATH_OF_PULSECONF, from the repository root, after `install`.
"""

import json
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import datetime
from decimal import Decimal
from typing import Any, NamedTuple

import meterbus
import serial

CLI, WINDOW = sys.argv[1:]
SETTINGS = {
    "--primary": "6",
    "--id": "87654321",
    "--medium": "gas",
    "--unit": "10 l",
    # No pulse counts, so that every master sees the same counter.
    "--numerator": "0",
    "--denominator": "256",
    "--counter": "45120",
    "--clock": "2026-03-14T09:30",
    "--due-date": "2027-01-01",
    "--sampling": "long",
}


class Sheet(NamedTuple):
    """What is written to one port of the version 42."""

    input: int
    unit: str
    # The unit in pyMeterBus's m³ or Wh.
    scale: Decimal
    counter: int
    due_date: str


SHEETS = [
    Sheet(1, "10 l", Decimal("0.01"), 4512, "2061-03-01"),
    Sheet(2, "10 kWh", Decimal(10000), 7834, "2062-07-15"),
]
# The addresses of both ports: at 254, by primary address and by ID.
ROUTES = [("254", "254"), ("1", "2"), ("12345601", "12345602")]
# Writes each sheet at its address through a port, and returns the inputs as the program read them back.
Writer = Callable[[str, tuple[str, str]], list[Any]]


def run(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, timeout=600).stdout


def expect(what: str, found: object, wanted: object) -> None:
    if found != wanted:
        sys.exit(f"{what}: found {found!r}, expected {wanted!r}")
    print(f"{what}: {found}")


@contextmanager
def simulator(*options: str) -> Iterator[str]:
    """Yields the port of a simulated bus."""
    with subprocess.Popen([CLI, "simulate", *options], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def libmbus(port: str, *command: str) -> str:
    return run("node", "target/peers/libmbus.js", port, *command)


def pymeterbus(port: str, address: int) -> meterbus.TelegramLong:
    # A pseudo-terminal has no parity.
    with serial.Serial(port, 2400, timeout=2) as line:
        meterbus.send_ping_frame(line, address)
        expect("pyMeterBus, SND_NKE", meterbus.recv_frame(line, 1), b"\xe5")
        meterbus.send_request_frame(line, address)
        return meterbus.load(meterbus.recv_frame(line, meterbus.FRAME_DATA_LENGTH))


def pymeterbus_reads_the_settings(port: str) -> None:
    telegram = pymeterbus(port, 6)
    header = telegram.body.bodyHeader
    counter, clock, _, _, due_date, tail = telegram.records
    expect("pyMeterBus, ID", bytes(header.id_nr).hex(), "87654321")
    expect("pyMeterBus, maker", header.manufacturer_field.decodeManufacturer, "REL")
    expect("pyMeterBus, medium", header.measure_medium_field.parts, [0x03])
    expect("pyMeterBus, m³", round(counter.value, 6), Decimal("451.2"))
    expect("pyMeterBus, clock", datetime.fromisoformat(clock.value).strftime("%F %H"), "2026-03-14 09")
    expect("pyMeterBus, due date", due_date.value, "2027-01-01")
    expect("pyMeterBus, port 2, long sampling, 0/256", bytes(tail.dataField.parts[:3]).hex(" "), "c1 00 00")


def pymeterbus_reads_what_the_window_wrote(port: str) -> None:
    print(run("cargo", "xtask", "try-window", "--port", port, WINDOW), end="")
    telegram = pymeterbus(port, 5)
    expect("pyMeterBus, ID", bytes(telegram.body.bodyHeader.id_nr).hex(), "11223344")
    expect("pyMeterBus, m³", round(telegram.records[0].value, 6), Decimal("4.512"))


def command_line_writes(port: str, addresses: tuple[str, str]) -> list[Any]:
    inputs = []
    for address, sheet in zip(addresses, SHEETS, strict=True):
        program = [CLI, "--port", port, "--address", address]
        values = [f"--unit={sheet.unit}", f"--counter={sheet.counter}", f"--due-date={sheet.due_date}"]
        run(*program, "write", f"--input={sheet.input}", *values, "--numerator=0", "--answer=long")
        read = json.loads(run(*program, "--json", "read"))["inputs"]
        inputs += [held for held in read if held["input"] == sheet.input]
    return inputs


def window_writes(port: str, addresses: tuple[str, str]) -> list[Any]:
    sheets = [
        f"--sheet={address},{sheet.input},{sheet.counter},{sheet.due_date}"
        for address, sheet in zip(addresses, SHEETS, strict=True)
    ]
    lines = run("cargo", "xtask", "try-window", "--port", port, *sheets, WINDOW).splitlines()
    return [json.loads(line) for line in lines]


def pymeterbus_reads_the_long_answer(port: str, sheet: Sheet, held: Any) -> None:
    counter, _, _, _, due_date, serial_number, _, _, newest, *months, _, _, _ = pymeterbus(
        port, sheet.input
    ).records
    expect("pyMeterBus, reading", round(counter.value, 6), sheet.counter * sheet.scale)
    expect("pyMeterBus, due date", due_date.value, sheet.due_date)
    expect("pyMeterBus, fabrication number", int(serial_number.value), int(held["fabrication_number"]))
    expect("pyMeterBus, newest month", newest.value, held["months"][-1]["date"])
    counts = [round(month.value / sheet.scale) for month in months]
    expect("pyMeterBus, months", counts, [month["counter"] for month in held["months"]])
    expect("pyMeterBus, different months", len(set(counts)), 15)


def pymeterbus_reads_a_version_42(write: Writer) -> None:
    for addresses in ROUTES:
        print(f"{write.__name__} at {addresses}")
        with simulator("padpuls-m2-42", "--baud", "2400", "--instant") as port:
            for sheet, held in zip(SHEETS, write(port, addresses), strict=True):
                pymeterbus_reads_the_long_answer(port, sheet, held)


def libmbus_finds_and_reads_both_ports(port: str) -> None:
    found = libmbus(port, "scan").split()
    expect("libmbus, scan", found, ["12345678AC484107", "87654321AC484103"])
    counter = json.loads(libmbus(port, "read", found[1]))["DataRecord"][0]
    expect("libmbus, counter", (counter["Value"], counter["Unit"]), (45120, "Volume (1e-2  m^3)"))


def libmbus_reads_every_model() -> None:
    makers = {"padpuls-m1": "REL", "padpuls-m4": "REL", "hydro-port": "HYD", "izar-port": "HYD", "hri": "SPX"}
    for model, maker in makers.items():
        with simulator(model, "--baud", "2400") as port:
            slave = json.loads(libmbus(port, "read", "1"))["SlaveInformation"]
        expect(f"libmbus, {model}", (slave["Id"], slave["Manufacturer"]), (12345678, maker))


def main() -> None:
    with simulator("--baud", "2400") as port:
        run(
            CLI,
            "--port",
            port,
            "write",
            "--input",
            "2",
            *(f"{name}={value}" for name, value in SETTINGS.items()),
        )
        pymeterbus_reads_the_settings(port)
        libmbus_finds_and_reads_both_ports(port)
        pymeterbus_reads_what_the_window_wrote(port)
    pymeterbus_reads_a_version_42(command_line_writes)
    pymeterbus_reads_a_version_42(window_writes)
    libmbus_reads_every_model()


if __name__ == "__main__":
    main()
