using System.Runtime.CompilerServices;
using GaugeActors.Configuration;
using GaugeActors.Devices;
using GaugeActors.Devices.Ina228;
using GaugeActors.Events;

namespace GaugeActors.Bays;

/// <summary>A pack that has been identified and set up.</summary>
/// <param name="PackId">Its id; empty while its chip has none and its stay is not known.</param>
/// <param name="Description">Its chip.</param>
internal sealed record DetectedPack(string PackId, ChipDescription Description)
{
    /// <summary>Its chip has no identity, and its bay names no built-in pack.</summary>
    public bool IsAnonymous { get; init; }

    /// <summary>Another pack has the same id, so this one's has its bay added.</summary>
    public bool IsTwin { get; init; }

    /// <summary>A chip that stays in the bay answers, and sees no pack.</summary>
    public static DetectedPack None { get; } = new("", new ChipDescription());

    /// <summary>What the pack reports shows that it is not the one that was there before.</summary>
    public static DetectedPack Swapped { get; } = new("", new ChipDescription());
}

/// <summary>A bay's chip together with its other sensors, as the few steps that the bay takes.</summary>
internal sealed class BayChip
{
    // Under this, an input has no pack on it.
    private const double LeastPackV = 0.5;

    private readonly string _bay;
    private readonly string? _builtIn;
    private readonly bool _probesVoltage, _isReversed;
    private readonly Sensor? _voltage, _thermistor;
    private readonly Func<IReadOnlyList<double>?>? _readCells;

    /// <param name="station">The station's settings.</param>
    /// <param name="bay">The bay's name.</param>
    /// <param name="link">The link to its chip.</param>
    /// <param name="connect">Makes a link to a sensor on I2C.</param>
    /// <param name="pins">Its pins; null to leave them alone.</param>
    /// <param name="kept">What its driver keeps from one restart of the bay to the next.</param>
    public BayChip(GaugeActorsOptions station, string bay, IDeviceLink link, Func<I2cPlace, IDeviceLink> connect, GpioLines? pins, StrongBox<object?>? kept = null)
    {
        var options = station.Bays[bay];
        var cell = station.Cells[options.Cell];
        (_bay, _builtIn, _isReversed) = (bay, options.Pack ?? options.KnownPack, options.Reversed);
        _voltage = options.Voltage is null ? null : Sensor.Voltage(options.Voltage, cell, connect);
        _readCells = options.ReadCellVoltages;
        _thermistor = options.Thermistor is null ? null : Sensor.Thermistor(options.Thermistor, connect);
        Driver = station.FindChip(options.Chip)!.CreateDriver(new DriverContext(link, cell)
        {
            Bay = bay,
            SenseMilliohms = options.SenseMilliohms,
            Address = options.Address,
            Device = options.Device,
            Map = options.RegisterMap ?? MapFile.Shipped(options.Chip),
            IsRtuOverTcp = options.RtuOverTcp,
            SetWake = pins is not null && options.Pins.Wake is { } wake ? on => pins.Write(wake, on) : null,
            IsAdapterPresent = pins is not null && options.Pins.AdapterPresent is { } adapter ? () => pins.Read(adapter) : null,
            Monitor = options.Monitor,
            Twl6030 = options.Twl6030,
            ImpedanceTrack = options.ImpedanceTrack,
            Sbs = options.Sbs,
            Bms = options.Bms,
            Kept = kept ?? new(),
        });
        _probesVoltage = Driver is Ina228Driver && options is { Pins.Present: null, Pack: null, Voltage: null };
    }

    public static Reading Asleep { get; } = new();

    public IChipDriver Driver { get; }

    public string? Station { get; init; }

    /// <summary>An id that belongs to a pack elsewhere.</summary>
    public string? DuplicateId { get; set; }

    /// <summary>Why a sensor gave nothing when it was last read.</summary>
    public string? SensorFault => _thermistor?.Fault ?? _voltage?.Fault;

    /// <summary>The pack in the bay, set up if new; null if nothing answers.</summary>
    /// <param name="known">The pack found at the last probe.</param>
    /// <param name="stayId">The id to use if the chip has none.</param>
    public async Task<DetectedPack?> ProbeAsync(DetectedPack? known, string? stayId)
    {
        if (await Driver.IdentifyAsync() is not { } identity)
            return null;
        if (Driver.WasSwapped)
            return DetectedPack.Swapped;
        if (_probesVoltage && await Driver.ReadVoltageAsync() is null or < LeastPackV)
            return DetectedPack.None;

        var packId = identity.Length > 0 ? identity : _builtIn ?? stayId ?? "";
        var isAnonymous = identity.Length == 0 && _builtIn is null;
        var isTwin = packId == DuplicateId && !isAnonymous;
        packId = isTwin ? $"{packId}@{new Place(Station, _bay)}" : packId;
        return packId == known?.PackId ? known
            : isAnonymous && known is { IsAnonymous: true } ? known with { PackId = packId }
            : new DetectedPack(packId, await SetUpAsync()) { IsAnonymous = isAnonymous, IsTwin = isTwin };
    }

    /// <summary>The voltage check. Its result is <see cref="Asleep"/> if the chip is.</summary>
    public async Task<Reading> CheckAsync() => await Driver.CheckAsync() is { } reading ? await WithSensorsAsync(reading) : Asleep;

    public async Task<Reading> ServeAsync(BayRequest request)
    {
        Driver.Recall(request.Stored);
        if (request.Work is { } work)
            await Driver.MaintainAsync(work);
        return await WithSensorsAsync(await Driver.ReadAsync());
    }

    /// <summary>A bay's own sensors override the chip's, also when they fail: a chip's die is not the pack.</summary>
    public async Task<Reading> WithSensorsAsync(Reading reading)
    {
        if (_voltage is not null)
            reading = reading with { VoltageV = await _voltage.ReadAsync() };
        if (_readCells is not null)
            reading = reading with { CellVoltagesV = _readCells() };
        return _thermistor is null ? reading : reading with { TemperatureC = await _thermistor.ReadAsync() };
    }

    // The record in a pack's memory is relative to the counters, so with a reversed resistor it is neither read nor written.
    private async Task<ChipDescription> SetUpAsync() => await Driver.SetUpAsync() is var chip && _isReversed && chip.Memory is { } memory
        ? chip with { Memory = memory with { State = MemoryState.Unrecognised, Variables = null } }
        : chip;
}
