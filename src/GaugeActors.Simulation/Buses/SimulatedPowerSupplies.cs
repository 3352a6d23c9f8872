using GaugeActors.Devices.PowerSupply;

namespace GaugeActors.Simulation;

/// <summary>Linux's <c>power_supply</c> class, with a folder for each bay. The kernel passes no noise on, so a glitch is a read that fails.</summary>
internal sealed class SimulatedPowerSupplies(Func<string, SimulationException> report, string name, int seed)
    : SimulatedBus(report, name, seed), IPowerSupplies
{
    private const int NoRegister = -1;

    internal override BusKind Kind => BusKind.Sysfs;

    public string? ReadFile(string device, string name)
    {
        BeginTransfer(NoRegister);
        if (Bays.Find(bay => bay.Options.Device == device) is not { } found)
            return null;

        var glitches = Glitches;
        Deliver(stackalloc byte[1]);
        if (Glitches > glitches)
            return null;

        var values = (found.Chip as SimulatedPowerSupply)?.Values(OnWire) ?? new() { ["TYPE"] = "Battery", ["PRESENT"] = "0" };
        return name == "uevent"
            ? string.Concat(values.Select(value => $"POWER_SUPPLY_{value.Key}={value.Value}\n").Prepend($"POWER_SUPPLY_NAME={device}\n"))
            : !name.Any(char.IsUpper) && values.TryGetValue(name.ToUpperInvariant(), out var text) ? $"{text}\n" : null;
    }

    internal override void AssignAddress(BayOptions bay) => bay.Device = $"BAT{Bays.Count}";
}
