using static System.FormattableString;

namespace GaugeActors.Devices;

/// <summary>Validates what a user's driver returns, so that a mistake faults its bay with a reason and is never stored.</summary>
internal sealed class CheckedDriver(string name, IChipDriver driver) : IChipDriver
{
    // Maintenance divides a counter's range into quarters, and differences are taken in a signed 64-bit number.
    private const int LeastBits = 2, MostBits = 62;

    private const int MostCells = 256;

    private bool _hasScale, _checkSawReset;

    public Task<string?> IdentifyAsync() => driver.IdentifyAsync();

    public async Task<ChipDescription> SetUpAsync()
    {
        var description = await driver.SetUpAsync();
        _hasScale = description.Scale is not null;
        return description.Scale is null
            or { Bits: >= LeastBits and <= MostBits, AhPerCount: > 0 and <= double.MaxValue, MaxCurrentA: > 0 and <= double.MaxValue, CreepA: >= 0 }
            ? description
            : throw Refusal($"gave {description.Scale}; expected {LeastBits} to {MostBits} bits, a positive count and current, and no negative creep");
    }

    public async Task<Reading> ReadAsync()
    {
        var reading = await driver.ReadAsync();
        if (reading is { Counters: null, Report: null })
            throw Refusal($"gave a reading with neither Counters nor a Report");
        if (reading.Counters is not null != _hasScale)
            throw Refusal($"must give both a Scale when it is set up and Counters in each reading, or neither");

        reading = Validate(reading);
        if (!_checkSawReset || reading.Report is not { } report)
            return reading;

        _checkSawReset = false;
        return reading with { Report = report with { WasReset = true } };
    }

    // By default a check is a whole reading, and a driver tells of a reset only once.
    public async Task<Reading?> CheckAsync()
    {
        if (await driver.CheckAsync() is not { } reading)
            return null;

        _checkSawReset |= reading.Report is { WasReset: true };
        return Validate(reading);
    }

    public Task MaintainAsync(Maintenance work) => driver.MaintainAsync(work);

    // The lists are copied, because the driver may fill the same ones again while the actors hold them.
    private Reading Validate(Reading reading)
    {
        var report = reading.Report;
        ReadOnlySpan<double?> numbers =
        [
            reading.VoltageV, reading.CurrentA, reading.TemperatureC, reading.RequestedCurrentA, reading.RequestedVoltageV,
            report?.SocPercent, report?.RemainingAh, report?.FullAh, report?.HealthPercent, report?.SecondsToEmpty, report?.SecondsToFull, report?.QmaxAh,
        ];
        foreach (var number in numbers)
            CheckFinite(number, reading);
        if (reading is { RequestedCurrentA: < 0 } or { RequestedVoltageV: < 0 })
            throw Refusal($"gave a negative request in {reading}; expected 0 to stop the charger, or null for no limit");

        var alarms = reading.Alarms?.Distinct().ToArray();
        foreach (var alarm in alarms ?? [])
        {
            if (!Enum.IsDefined(alarm))
                throw Refusal($"gave {alarm} in Alarms, which is no Alarm; expected PackFault for a fault with no other name");
        }

        return reading with
        {
            CellVoltagesV = Validate(reading.CellVoltagesV, nameof(Reading.CellVoltagesV)),
            TemperaturesC = Validate(reading.TemperaturesC, nameof(Reading.TemperaturesC)),
            Alarms = alarms,
        };
    }

    private double[]? Validate(IReadOnlyList<double>? values, string place)
    {
        if (values is null or [])
            return null;
        if (values.Count > MostCells)
            throw Refusal($"gave {values.Count} values in {place}; expected at most {MostCells}");

        double[] copy = [.. values];
        foreach (var value in copy)
            CheckFinite(value, place);
        return copy;
    }

    private void CheckFinite(double? number, object place)
    {
        if (!double.IsFinite(number ?? 0))
            throw Refusal($"gave {number} in {place}; expected null for what is unknown");
    }

    private ChipRefusedException Refusal(FormattableString what) => new($"The driver \"{name}\" {Invariant(what)}.");
}
