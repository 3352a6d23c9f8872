"""Writes SampleLog.Clean as Parquet, into the current folder. The files here came from pyarrow 25.0.0 and Polars 1.44.2."""
from datetime import datetime, timedelta
from decimal import Decimal

import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq


def row(n):
    if n < 10:
        return 36 * n, 0.0, 4.0, 25.0
    if n < 70:
        return 36 * n, -1.5, round(3.9 - 0.005 * (n - 10), 3), 30.0
    if n < 80:
        return 36 * n, 0.0, 3.7, 30.0
    return 36 * n, 1.25, round(3.8 + 0.005 * (n - 80), 3), 20.0


time, amps, volts, celsius = map(list, zip(*map(row, range(121))))
spans = [timedelta(seconds=s) for s in time]
dates = [datetime(2026, 2, 1, 23, 30) + span for span in spans]
with_null = [None if n == 5 else c for n, c in enumerate(celsius)]


def arrow(name, columns, **options):
    pq.write_table(pa.table(columns), f"pyarrow-{name}.parquet", write_statistics=False, **options)


def decimals(values):
    return pa.array([Decimal(str(value)) for value in values], pa.decimal128(12, 4))


names = ["test_time_second", "current_ampere", "voltage_volt", "temperature_t1_celsius"]
arrow("float32-snappy", {n: pa.array(v, pa.float32()) for n, v in zip(names, [time, amps, volts, with_null])}, compression="snappy", row_group_size=50)
arrow("decimals-gzip", {"Test Time / s": time, "Current / A": decimals(amps), "Voltage / V": decimals(volts), "Surface Temperature / degC": celsius}, compression="gzip")
arrow("timestamps-lz4", {
    "timestamp": pa.array(dates, pa.timestamp("ns", "UTC")), "I": [abs(a) for a in amps], "U": volts, "temp": with_null, "tags": [[1, 2]] * len(time),
    "state": pa.array(["D" if a < 0 else "C" for a in amps]).dictionary_encode()}, compression="lz4", data_page_version="2.0")
pl.DataFrame({"Date": dates, "Time [s]": [float(s) for s in time], "Step": 1, "Event": 0, "Current [A]": amps, "Voltage [V]": volts, "Capacity [Ah]": 0.0,
              "Temperature [C]": with_null}).write_parquet("polars-pyprobe-zstd.parquet", compression="zstd")
pl.DataFrame({"time": spans, "current": amps, "voltage": volts, "temp": celsius}).write_parquet("polars-durations.parquet")
