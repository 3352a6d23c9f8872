using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Benchmarks;

/// <summary>A host's own driver for a simulated pack: a net counter, and each cell's voltage with a millivolt or two of noise.</summary>
internal sealed class CellByCellDriver(SimulatedChip chip, bool showsCells) : IChipDriver
{
    private const double AhPerCount = 1e-5;

    private readonly Random _noise = new(1);

    /// <summary>Has a bay read its pack through this driver.</summary>
    public static void Use(GaugeActorsOptions options, SimulatedBay bay, bool showsCells = true)
    {
        options.Chips["cell-by-cell"] = _ => new CellByCellDriver(bay.Chip!, showsCells);
        bay.Options.Chip = "cell-by-cell";
    }

    public Task<string?> IdentifyAsync() => Task.FromResult<string?>("0123456789ABCDEF");

    public Task<ChipDescription> SetUpAsync() => Task.FromResult(new ChipDescription { Scale = new() { AhPerCount = AhPerCount, Bits = 40, MaxCurrentA = 20 } });

    public Task<Reading> ReadAsync()
    {
        var cell = chip.Cell;
        cell.CatchUp();
        return Task.FromResult(new Reading
        {
            Counters = new() { Net = (long)((chip.CountedChargeAh - chip.CountedDischargeAh) / AhPerCount) },
            VoltageV = cell.VoltageV,
            CurrentA = cell.CurrentA,
            TemperatureC = cell.TemperatureC,
            CellVoltagesV = showsCells ? [.. cell.CellVoltagesV.Select(volts => volts + 0.001 * _noise.Next(-2, 3))] : null,
            TemperaturesC = showsCells ? [cell.TemperatureC, cell.TemperatureC + 0.4, cell.TemperatureC - 0.3] : null,
        });
    }
}
