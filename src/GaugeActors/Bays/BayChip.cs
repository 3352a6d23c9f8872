using GaugeActors.Devices;
using GaugeActors.Gauging;

namespace GaugeActors.Bays;

/// <summary>A pack that has been identified and set up.</summary>
internal sealed record Occupant(string PackId, ChipDescription Description);

/// <summary>A bay's chip together with its other sensors, as the few steps that the bay takes.</summary>
internal sealed class BayChip(string bay, BayOptions options, Cell cell, IDeviceLink link)
{
    private readonly IChipDriver _driver = ChipKind.Find(options.Chip)!.CreateDriver(new DriverContext(link, cell)
    {
        SenseMilliohms = options.SenseMilliohms,
        Address = options.Address,
        SetWake = options.Pins.Wake?.Write,
        IsAdapterPresent = options.Pins.AdapterPresent?.Read,
        Monitor = options.Monitor,
        Twl6030 = options.Twl6030,
        ImpedanceTrack = options.ImpedanceTrack,
        Sbs = options.Sbs,
    });

    /// <summary>Who is in the bay, set up if new; null if nothing answers.</summary>
    public async Task<Occupant?> ProbeAsync(Occupant? known)
    {
        if (await _driver.IdentifyAsync() is not { } identity)
            return null;

        var packId = identity.Length > 0 ? identity : $"bay-{bay}";
        return packId == known?.PackId ? known : new Occupant(packId, await _driver.SetUpAsync());
    }

    public async Task<Reading> ServeAsync(BayRequest request)
    {
        if (request.Task == BayTask.ReadVoltage)
            return new Reading { VoltageV = options.HostVoltage is { } read ? Known(read()) : await _driver.ReadVoltageAsync() };

        _driver.Recall(request.Stored);
        if (request.Work is { } work)
            await _driver.MaintainAsync(work);
        var reading = await _driver.ReadAsync();
        return options.HostVoltage is null ? reading : reading with { VoltageV = Known(options.HostVoltage()) };
    }

    private static double? Known(double? value) => value is { } number && double.IsFinite(number) ? number : null;
}
