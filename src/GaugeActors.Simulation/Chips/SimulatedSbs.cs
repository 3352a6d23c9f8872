using System.Text;

namespace GaugeActors.Simulation;

/// <summary>How a simulated Smart Battery answers a command that it lacks.</summary>
internal enum MissingCommand
{
    NotAcknowledged,
    Zeros,
    Ones,

    /// <summary>A steady word that means something else.</summary>
    Rubbish,

    /// <summary>Another word each time.</summary>
    Noise,

    /// <summary>It acknowledges and then leaves the line high, so any packet error code is wrong.</summary>
    NoReply,
}

/// <summary>
/// A Smart Battery. It refuses every write, commands that are not modelled, and reads of the wrong length. Its gauge knows the
/// true charge of a <see cref="ModelCell"/>; on any other cell it counts from full.
/// </summary>
internal sealed class SimulatedSbs : SimulatedI2cChip
{
    internal const double MaxVoltage = 655;

    private const int None = 0xFFFF;
    private const double CellVolts = 3.6;

    // A charger stops, and a load is cut, a little short of the cell's ends.
    private const double FullShare = 0.99, EmptyShare = 0.02;

    private int _noise;

    internal SimulatedSbs(SimulatedCell cell, uint serial, double senseMilliohms)
        : base("sbs", cell, senseMilliohms)
    {
        var model = cell as ModelCell;
        (SerialNumber, DesignCapacityAh, DesignVoltageV) = ((ushort)serial, model?.CapacityAh ?? 2, CellVolts * (model?.Series ?? 1));
        (VoltageScale, CurrentScale) = (DesignVoltageV > 50 ? 1 : 0, DesignCapacityAh > 30 ? 1 : 0);
        (RequestedCurrentA, RequestedVoltageV) = (model?.CapacityAh, 4.2 * model?.Series);
    }

    /// <summary>ManufacturerName.</summary>
    public string Maker { get; set; } = "Simulated";

    /// <summary>ManufactureDate.</summary>
    public DateOnly Date { get; set; } = new(2024, 3, 15);

    /// <summary>SerialNumber.</summary>
    public ushort SerialNumber { get; set; }

    /// <summary>DesignCapacity.</summary>
    public double DesignCapacityAh { get; set; }

    /// <summary>DesignVoltage.</summary>
    public double DesignVoltageV { get; set; }

    /// <summary>Whether it sends a packet error code. The default is that it does.</summary>
    public bool SupportsPec { get; set; } = true;

    /// <summary>Whether capacities are in 10 mWh, as a charger may have set.</summary>
    public bool ReportsEnergy { get; set; }

    /// <summary>The power of ten by which its voltages must be multiplied.</summary>
    public int VoltageScale { get; set; }

    /// <summary>The power of ten by which its currents and capacities must be multiplied.</summary>
    public int CurrentScale { get; set; }

    /// <summary>Bits that it sets in BatteryStatus besides its own: 8000 over-charged, 4000 terminate charge, 1000 over-temperature, 0800 terminate discharge.</summary>
    public int AlarmBits { get; set; }

    /// <summary>The share of its capacity from which it sets terminate charge and asks for 0 A. By default that is when it flags itself full.</summary>
    public double TerminateChargeShare { get; set; } = FullShare;

    /// <summary>ChargingCurrent until it is full; null for no limit. The default on a <see cref="ModelCell"/> is 1C.</summary>
    public double? RequestedCurrentA { get; set; }

    /// <summary>ChargingVoltage; null for no limit. The default on a <see cref="ModelCell"/> is 4.2 V a cell.</summary>
    public double? RequestedVoltageV { get; set; }

    /// <summary>What its cell registers show in place of the true cells. The pack's voltage does not follow.</summary>
    public IReadOnlyList<double>? CellRegistersV { get; set; }

    /// <summary>Set to make it lack BatteryStatus.</summary>
    public MissingCommand? LacksStatus { get; set; }

    /// <summary>Set to make it lack ChargingCurrent and ChargingVoltage.</summary>
    public MissingCommand? LacksRequests { get; set; }

    /// <summary>Set to make it lack the cell registers.</summary>
    public MissingCommand? LacksCells { get; set; }

    /// <summary>Its full charge capacity.</summary>
    public double FullAh => (Cell as ModelCell)?.CapacityAh ?? DesignCapacityAh;

    /// <summary>Its remaining capacity.</summary>
    public double RemainingAh => Math.Clamp(FullAh - ((Cell as ModelCell)?.DepthAh ?? CountedDischargeAh - CountedChargeAh), 0, FullAh);

    private double SensedA => SenseMicrovolts(Cell.CurrentA) / SenseMilliohms / 1000;

    private bool EndsCharge => RemainingAh >= TerminateChargeShare * FullAh;

    private int Status => AlarmBits | 0x80 | (SensedA > 0 ? 0 : 0x40) | (EndsCharge ? 0x4000 : 0)
        | (RemainingAh >= FullShare * FullAh ? 0x20 : 0) | (RemainingAh <= EmptyShare * FullAh ? 0x0810 : 0);

    internal override bool Answers(int address, int? strapped) => address == 0x0B;

    internal override bool Transfer(int address, ReadOnlySpan<byte> write, Span<byte> read, TimeSpan onWire)
    {
        if (write.Length != 1 || read.IsEmpty)
            throw new SimulationException("A simulated Smart Battery takes one command and then a read. It is never to be written.");

        lock (Cell)
        {
            Cell.CatchUp(onWire);
            var text = Text(write[0]);
            if (text is null && read.Length is not (2 or 3))
                throw new SimulationException($"Command {write[0]:X2} of a Smart Battery gives a word, not {read.Length} bytes.");

            var missing = write[0] switch { 0x14 or 0x15 => LacksRequests, 0x16 => LacksStatus, >= 0x3C and <= 0x3F => LacksCells, _ => null };
            if (missing == MissingCommand.NotAcknowledged)
                return false;

            var word = missing switch
            {
                null => text is null ? Word(write[0]) : 0,
                MissingCommand.Zeros => 0,
                MissingCommand.Rubbish => 0xA5A5,
                MissingCommand.Noise => _noise = (_noise + 0x3A71) & 0xFFFF,
                _ => None,
            };
            byte[] data = text is null ? [(byte)word, (byte)(word >> 8)] : [(byte)text.Length, .. Encoding.Latin1.GetBytes(text)];
            byte[] reply = SupportsPec && missing != MissingCommand.NoReply ? [.. data, Crc([0x16, write[0], 0x17, .. data])] : data;

            // Past the end of its reply, nothing pulls the line down.
            read.Fill(0xFF);
            reply.AsSpan(0, Math.Min(reply.Length, read.Length)).CopyTo(read);
        }

        return true;
    }

    // All that it reports is in flash, or comes from the cell.
    private protected override void PowerOn() => ReportsEnergy = false;

    private protected override void Count(double seconds, double currentA)
    {
        var ah = SenseMicrovolts(currentA) / SenseMilliohms / 1000 * seconds / 3600;
        CountedChargeAh += Math.Max(ah, 0);
        CountedDischargeAh += Math.Max(-ah, 0);
    }

    private string? Text(int command) => command switch { 0x20 => Maker, 0x21 => "SIM-1", 0x22 => "LION", _ => null };

    private int Word(int command) => command switch
    {
        0x03 => ReportsEnergy ? 0x8000 : 0,
        0x08 => Unsigned((Cell.TemperatureC + 273.15) * 10),
        0x09 => Millivolts(Cell.VoltageV),
        0x0A or 0x0B => (int)Math.Clamp(Math.Round(SensedA * 1000 / Math.Pow(10, CurrentScale)), short.MinValue, short.MaxValue),
        0x0D => Unsigned(100 * RemainingAh / FullAh),
        0x0F => Capacity(RemainingAh),
        0x10 => Capacity(FullAh),
        0x12 => SensedA < 0 ? Unsigned(60 * RemainingAh / -SensedA) : None,
        0x13 => SensedA > 0 ? Unsigned(60 * (FullAh - RemainingAh) / SensedA) : None,
        0x14 => EndsCharge ? 0 : Request(RequestedCurrentA),
        0x15 => Request(RequestedVoltageV),
        0x16 => Status,
        0x17 => Unsigned(Math.Floor(CountedDischargeAh / DesignCapacityAh)),
        0x18 => Capacity(DesignCapacityAh),
        0x19 => Millivolts(DesignVoltageV),
        0x1A => CurrentScale << 12 | VoltageScale << 8 | (SupportsPec ? 0x31 : 0x21),
        0x1B => (Date.Year - 1980) * 512 + Date.Month * 32 + Date.Day,
        0x1C => SerialNumber,
        >= 0x3C and <= 0x3F => Unsigned(1000 * (CellRegistersV ?? Cell.CellVoltagesV).ElementAtOrDefault(0x3F - command)),
        _ => throw new SimulationException($"A simulated Smart Battery has no command {command:X2}."),
    };

    private int Millivolts(double volts) => Unsigned(volts * 1000 / Math.Pow(10, VoltageScale));

    private int Capacity(double ah) => Unsigned((ReportsEnergy ? ah * DesignVoltageV * 100 : ah * 1000) / Math.Pow(10, CurrentScale));

    // A charger knows nothing of the pack's scales, so a request has none.
    private static int Request(double? value) => value is { } limit && 1000 * limit < None ? Unsigned(1000 * limit) : None;

    private static int Unsigned(double value) => (int)Math.Clamp(Math.Round(value), 0, None - 1);

    // The remainder of the message, followed by eight zeros, over x⁸ + x² + x + 1.
    internal static byte Crc(byte[] message)
    {
        var remainder = 0;
        for (var bit = 0; bit < 8 * message.Length + 8; bit++)
        {
            remainder = remainder << 1 | (bit / 8 < message.Length ? message[bit / 8] >> 7 - bit % 8 & 1 : 0);
            remainder ^= remainder > 0xFF ? 0x107 : 0;
        }

        return (byte)remainder;
    }
}
