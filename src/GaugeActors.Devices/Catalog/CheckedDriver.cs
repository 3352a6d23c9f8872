using static System.FormattableString;

namespace GaugeActors.Devices;

/// <summary>Validates what a user's driver returns, so that a mistake faults its bay with a reason and is never stored.</summary>
internal sealed class CheckedDriver(string name, IChipDriver driver) : IChipDriver
{
    // Maintenance divides a counter's range into quarters, and differences are taken in a signed 64-bit number.
    private const int LeastBits = 2, MostBits = 62;

    private bool _hasScale;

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

        var report = reading.Report;
        ReadOnlySpan<double?> numbers =
        [
            reading.VoltageV, reading.CurrentA, reading.TemperatureC,
            report?.SocPercent, report?.RemainingAh, report?.FullAh, report?.HealthPercent, report?.SecondsToEmpty, report?.SecondsToFull, report?.QmaxAh,
        ];
        foreach (var number in numbers)
            Finite(number, reading);
        return reading;
    }

    public async Task<double?> ReadVoltageAsync() => Finite(await driver.ReadVoltageAsync(), "its voltage");

    public Task MaintainAsync(Maintenance work) => driver.MaintainAsync(work);

    private double? Finite(double? number, object place) =>
        double.IsFinite(number ?? 0) ? number : throw Refusal($"gave {number} in {place}; expected null for what is unknown");

    private ChipRefusedException Refusal(FormattableString what) => new($"The driver \"{name}\" {Invariant(what)}.");
}
