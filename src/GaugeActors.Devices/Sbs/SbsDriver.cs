using GaugeActors.Devices.I2c;
using static GaugeActors.Devices.Sbs.SbsCommand;

namespace GaugeActors.Devices.Sbs;

/// <summary>Reads a Smart Battery, which gauges by itself. It never writes, so the pack's units are taken as they are found.</summary>
internal sealed class SbsDriver(DriverContext context) : IChipDriver
{
    // Bit 15 of BatteryMode: capacities are in steps of 10 mWh, not 1 mAh.
    private const int EnergyMode = 0x8000;
    private const int MilliwattHoursPerStep = 10;

    private const double KelvinPerStep = 0.1;

    private SbsIdentity? _identified;
    private Pack? _pack;

    public async Task<string?> IdentifyAsync()
    {
        var found = await context.Link.RunAsync((II2cBus bus) => SbsIdentity.Read(bus, context.Sbs.Pec, _identified));
        _identified = found ?? _identified;
        return found?.Id;
    }

    public async Task<ChipDescription> SetUpAsync()
    {
        var identity = _identified ?? throw new InvalidOperationException("No pack has been identified.");
        (_pack, var manufacturer) = await TransactAsync(identity, registers =>
        {
            var designV = Measurement(registers, DesignVoltage) * identity.VoltsPerStep;
            var designAh = InCapacityUnits(registers, identity, designV, ahPerStep => Known(registers.OptionalWord(DesignCapacity)) * ahPerStep);
            return (new Pack(identity, designV, designAh > 0 ? designAh : null), new ManufacturerData
            {
                Name = identity.Maker,
                Model = registers.OptionalText(DeviceName),
                Note = registers.OptionalText(DeviceChemistry),
                SerialNumber = identity.Serial,
                Date = PackedDate.Read(identity.Date),
            });
        });

        var design = _pack.DesignAh is { } capacityAh ? new DesignData { CapacityAh = capacityAh } : null;
        return new ChipDescription
        {
            Memory = new PackMemory { State = MemoryState.Unrecognised, Manufacturer = manufacturer, Design = design },
            DesignVoltageV = _pack.DesignV,
        };
    }

    public Task<Reading> ReadAsync() => TransactAsync((registers, pack) =>
    {
        var status = pack.Charging.ReadStatus(registers);
        return Measure(registers, pack, status) with
        {
            Report = InCapacityUnits(registers, pack.Identity, pack.DesignV, ahPerStep => ReadReport(registers, pack, status ?? SbsStatus.None, ahPerStep)),
        };
    });

    public Task<Reading?> CheckAsync() => TransactAsync<Reading?>((registers, pack) => Measure(registers, pack, pack.Charging.ReadStatus(registers)));

    private static Reading Measure(SbsRegisters registers, Pack pack, SbsStatus? status)
    {
        double ReadVoltage() => Measurement(registers, Voltage) * pack.Identity.VoltsPerStep;

        var volts = ReadVoltage();
        var cells = pack.Cells.Read(registers, volts, () => volts = ReadVoltage());
        var requests = pack.Charging.ReadRequests(registers, status, pack.Cells.WereSeen);
        return new Reading
        {
            VoltageV = volts,
            CurrentA = (short)registers.Word(Current) * pack.Identity.AmpsPerStep,
            TemperatureC = Measurement(registers, Temperature) * KelvinPerStep - Kelvin.AtZeroCelsius,
            CellVoltagesV = cells,
            Alarms = SbsChargingState.ReadAlarms(registers, status),
            RequestedCurrentA = requests.CurrentA,
            RequestedVoltageV = requests.VoltageV,
        };
    }

    private static ChipReport ReadReport(SbsRegisters registers, Pack pack, SbsStatus status, double ahPerStep)
    {
        // A gauge that has lost its capacity shows zeros, which do not mean that the pack is empty.
        var fullAh = Known(registers.Word(FullChargeCapacity)) * ahPerStep;
        if (fullAh is null or 0)
            return new ChipReport();

        return new ChipReport
        {
            SocPercent = registers.Word(RelativeStateOfCharge) is var percent and <= 100 ? percent : null,
            RemainingAh = Known(registers.Word(RemainingCapacity)) * ahPerStep,
            FullAh = fullAh,
            HealthPercent = 100 * fullAh / pack.DesignAh,
            CycleCount = Known(registers.OptionalWord(CycleCount)),
            SecondsToEmpty = Known(registers.OptionalWord(AverageTimeToEmpty)) * 60,
            SecondsToFull = Known(registers.OptionalWord(AverageTimeToFull)) * 60,
            IsFull = status.HasFlag(SbsStatus.FullyCharged),
            IsEmpty = status.HasFlag(SbsStatus.FullyDischarged),
        };
    }

    // A charger on the same bus may change the units at any time.
    private static T InCapacityUnits<T>(SbsRegisters registers, SbsIdentity identity, double designV, Func<double, T> read)
    {
        var mode = registers.Word(BatteryMode) & EnergyMode;
        var result = read(identity.AmpsPerStep * (mode == 0 ? 1 : MilliwattHoursPerStep / designV));
        return (registers.Word(BatteryMode) & EnergyMode) == mode ? result : throw new GlitchException("The pack changed its capacity units while it was read.");
    }

    private static int? Known(ushort? word) => word == ushort.MaxValue ? null : word;

    private static int Measurement(SbsRegisters registers, SbsCommand command) => registers.Word(command) is var word and not (0 or ushort.MaxValue)
        ? word
        : throw new GlitchException($"{command} ({(byte)command:X2}) is all zeros or all ones.");

    private Task<T> TransactAsync<T>(Func<SbsRegisters, Pack, T> work)
    {
        var pack = _pack ?? throw new InvalidOperationException("The pack has not been set up.");
        return TransactAsync(pack.Identity, registers => work(registers, pack));
    }

    // The identity is read on both sides, so that all between is that pack's.
    private Task<T> TransactAsync<T>(SbsIdentity identity, Func<SbsRegisters, T> work) => context.Link.RunAsync((II2cBus bus) =>
    {
        Expect(bus, identity);
        var result = work(new SbsRegisters(bus, identity.UsesPec));
        Expect(bus, identity);
        return result;
    });

    private void Expect(II2cBus bus, SbsIdentity identity)
    {
        var found = SbsIdentity.Read(bus, context.Sbs.Pec, identity);
        if (found == identity)
            return;

        // The bay sets a pack up again only when its id changes or the bay restarts.
        throw found?.Id == identity.Id
            ? new GlitchException("The pack's maker or SpecificationInfo has changed.")
            : new PackGoneException(found is null ? "The pack no longer answers." : "Another pack is in its place.");
    }

    private sealed record Pack(SbsIdentity Identity, double DesignV, double? DesignAh)
    {
        public SbsCells Cells { get; } = new(DesignV);

        public SbsChargingState Charging { get; } = new(DesignV);
    }
}
