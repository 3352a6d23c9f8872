using GaugeActors.Devices;
using GaugeActors.Simulation;

namespace GaugeActors.Tests.Support;

/// <summary>A half-full pack that reports whatever a test tells it to, in a bay whose charger has an enable pin and draws 100 W.</summary>
internal sealed class ScriptedPack(string bay, int cells) : IChipDriver
{
    public const double CellV = 3.8;

    private volatile Reading _reading = new()
    {
        VoltageV = cells * CellV,
        CurrentA = 0,
        TemperatureC = 27,
        TemperaturesC = [24, 27],
        CellVoltagesV = [.. Enumerable.Repeat(CellV, cells)],
        RequestedCurrentA = 0.75,
        Report = new() { SocPercent = 55, RemainingAh = 1.1, FullAh = 2 },
    };

    public string Id => $"pack-{bay}";

    public Reading Reading { get => _reading; set => _reading = value; }

    /// <summary>Sets one cell's voltage. Cells count from 1.</summary>
    public ScriptedPack WithCell(int number, double volts)
    {
        double[] voltages = [.. Reading.CellVoltagesV!];
        voltages[number - 1] = volts;
        Reading = Reading with { CellVoltagesV = voltages, VoltageV = voltages.Sum() };
        return this;
    }

    public void Raise(params Alarm[] alarms) => Reading = Reading with { Alarms = alarms };

    public void AddTo(SimulatedRig rig, GaugeActorsOptions options)
    {
        var (name, bus) = ($"scripted-{bay}", new SimulatedRig(rig.Clock).AddI2cBus(bay));
        options.Chips[name] = _ => this;
        options.Cells[name] = SimulatedRig.DefaultCell with { Series = cells };
        options.Buses[name] = new() { Kind = BusKind.I2c, Open = () => bus };
        options.Bays[bay] = new() { Bus = name, Chip = name, Cell = name, ChargerW = 100, Pins = { ChargerEnable = new() { Write = _ => { } } } };
    }

    Task<string?> IChipDriver.IdentifyAsync() => Task.FromResult<string?>(Id);

    Task<ChipDescription> IChipDriver.SetUpAsync() => Task.FromResult(new ChipDescription());

    Task<Reading> IChipDriver.ReadAsync() => Task.FromResult(Reading);
}
