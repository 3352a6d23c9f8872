using System.Text.Json;
using GaugeActors.Devices;
using static System.FormattableString;

namespace GaugeActors.Cli.BringUp;

internal enum ProbeOutcome
{
    Answered,
    Silent,
    Faulty,
}

/// <summary>Reads one bay, and puts what it found into words.</summary>
internal sealed class BayProbe(Workbench bench, string name)
{
    // A resistor is too large if the chip can't count this rate, and too small if one count is more than this share of the capacity.
    private const double LeastRate = 0.2, CoarsestShare = 0.01;

    // A current this near the end of the range has probably been clipped.
    private const double ClippedShare = 0.99;

    private readonly BayOptions _bay = bench.Options.Bays[name];

    public async Task<(ProbeOutcome Outcome, List<string> Lines)> RunAsync()
    {
        try
        {
            var chip = bench.Chip(name);
            if (await chip.ProbeAsync(known: null, stayId: "(its chip has no id)") is not var (id, description))
                return (ProbeOutcome.Silent, [Silence()]);
            if (id.Length == 0)
                return (ProbeOutcome.Silent, ["the chip answers, and sees no pack's voltage."]);

            var reading = await chip.WithSensorsAsync(await (chip.Driver is IPeekable peekable ? peekable.PeekAsync() : chip.Driver.ReadAsync()));
            string[] notes = description.Caveat is { } caveat ? [$"Note: {caveat}"] : [];
            List<string> faults = [.. new[] { chip.SensorFault, SenseFault(description, reading) }.OfType<string>().Select(fault => $"Fault: {fault}")];
            return (faults.Count == 0 ? ProbeOutcome.Answered : ProbeOutcome.Faulty, [$"pack {id}", .. Describe(reading), .. Describe(description.Memory), .. notes, .. faults]);
        }
        catch (GlitchException error)
        {
            return (ProbeOutcome.Faulty, [$"something answers, but not believably. {error.Message} Check the pull-up, the ground and the chip's name."]);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ChipRefusedException or PackGoneException)
        {
            return (ProbeOutcome.Faulty, [error.Message]);
        }
    }

    public static IEnumerable<string> Describe(PackMemory? memory)
    {
        if (memory?.Manufacturer is { } maker)
            yield return Join("Made by", maker.Name, maker.Model, maker.Note, Figure(maker.SerialNumber, "serial 0"), maker.Date is { } date ? Invariant($"{date:yyyy-MM-dd}") : null);
        if (memory?.Design is { } design)
            yield return Join("Design", Figure(design.CapacityAh, "0.### Ah"), Figure(design.SenseMilliohms, "0.### mΩ"), Figure(design.PackEmptyVoltage, "'empty at' 0.### V"), Figure(design.TaperCurrentA, "taper 0.### A"));
        if (memory is { Manufacturer: null, Design: null })
            yield return memory.State is MemoryState.Blank or MemoryState.Recognised ? "Its memory has no design data." : "Its memory is in another layout, and is left alone.";
    }

    public static IEnumerable<string> Describe(Reading reading)
    {
        yield return Join("Reads", Figure(reading.VoltageV, "0.000 V"), Figure(reading.CurrentA, "0.0000 A"), Figure(reading.TemperatureC, "0.0 °C"));
        if (reading.Counters is { PollRun: null } counts)
            yield return counts.Net is { } net ? Invariant($"Counts: {net} net") : Invariant($"Counts: {counts.Charge} in, {counts.Discharge} out");
        if (reading.Report is { } report)
            yield return Join("Gauges", Figure(report.SocPercent, @"0 \%"), Figure(report.RemainingAh, "0.000 'Ah left'"), Figure(report.FullAh, "0.000 'Ah when full'"));
        else if (reading.Own is { SocPercent: not null } own)
            yield return Join("Its own count", Figure(own.SocPercent, @"0 \%"), Figure(own.RemainingAh, "0.000 'Ah left'"));
        if (reading.CellVoltagesV is { } cells)
            yield return Join("Cells", [.. cells.Select(volts => Figure(volts, "0.000 V"))]);
        if (reading.Alarms is { } alarms)
            yield return Join("Alarms", alarms.Count == 0 ? ["none"] : [.. alarms.Select(alarm => JsonNamingPolicy.KebabCaseLower.ConvertName(alarm.ToString()))]);
        if (reading is { RequestedCurrentA: 0 } or { RequestedVoltageV: 0 })
            yield return "Asks for: no charge";
        else if ((reading.RequestedCurrentA ?? reading.RequestedVoltageV) is not null)
            yield return Join("Asks for", Figure(reading.RequestedCurrentA, "0.000 A"), Figure(reading.RequestedVoltageV, "0.000 V"));
    }

    private static string? Figure(double? value, string format) => value?.ToString(format, System.Globalization.CultureInfo.InvariantCulture);

    private static string Join(string title, params string?[] parts) => $"{title}: {string.Join(", ", parts.OfType<string>().DefaultIfEmpty("nothing"))}";

    private string Silence()
    {
        var chip = bench.Options.FindChip(_bay.Chip)!;
        var asleep = _bay.Pins.Wake is null ? "" : ", the gauge is shut down";
        return chip.Protocol == Protocol.I2c
            ? $"no acknowledge from address 0x{_bay.Address ?? chip.Addresses?.First:X2}. The bay is empty{asleep}, or the chip has no power or another address."
            : "the line works, but nothing answers. The bay is empty, or the chip has no power.";
    }

    private string? SenseFault(ChipDescription description, Reading reading)
    {
        if (description.Scale is not { } scale)
            return null;

        var capacityAh = description.Memory?.Design?.CapacityAh ?? bench.Options.Cells[_bay.Cell].CapacityAh;
        var neededA = Math.Max(_bay.PeakCurrentA ?? LeastRate * capacityAh, Math.Abs(reading.CurrentA ?? 0) / ClippedShare);
        return neededA > scale.MaxCurrentA ? Invariant($"The sense resistor is too large: the chip can count only {scale.MaxCurrentA:G3} A with it.")
            : scale.AhPerCount > CoarsestShare * capacityAh ? Invariant($"The sense resistor is too small: one count is {100 * scale.AhPerCount / capacityAh:F1} % of the capacity.")
            : null;
    }
}
