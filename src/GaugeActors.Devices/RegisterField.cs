using System.ComponentModel.DataAnnotations;

namespace GaugeActors.Devices;

/// <summary>The numbers are the functions that read them.</summary>
internal enum RegisterTable
{
    Holding = 3,
    Input = 4,
}

internal enum WordOrder
{
    HighFirst,
    LowFirst,
}

internal enum NumberType
{
    Uint16,
    Int16,
    Uint32,
    Int32,
    Float32,
}

/// <summary>What a set bit means: the <see cref="Alarm"/> of the same name, or only that the pack takes no charge.</summary>
internal enum BitMeaning
{
    OverVoltage = Alarm.OverVoltage,
    UnderVoltage = Alarm.UnderVoltage,
    OverTemperature = Alarm.OverTemperature,
    UnderTemperature = Alarm.UnderTemperature,
    OverCurrent = Alarm.OverCurrent,
    ShortCircuit = Alarm.ShortCircuit,
    CellImbalance = Alarm.CellImbalance,
    ChargeTimeout = Alarm.ChargeTimeout,
    PackFault = Alarm.PackFault,
    Overcharge = Alarm.Overcharge,
    StopCharge = 1000,
}

/// <summary>One value of a <see cref="RegisterMap"/>.</summary>
internal abstract class RegisterField
{
    /// <summary>Its first register, counted from 0 as on the wire.</summary>
    [Range(0, 65_535)]
    public required int Register { get; set; }

    /// <summary>Null for the map's own.</summary>
    public RegisterTable? Table { get; set; }

    /// <summary>The registers in one item, which are always read in one request.</summary>
    internal virtual int Width => 1;

    internal virtual int Items => 1;
}

/// <summary>A number, which is the registers' value × scale + offset.</summary>
internal class NumberField : RegisterField
{
    public NumberType Type { get; set; }

    public double Scale { get; set; } = 1;

    public double Offset { get; set; }

    /// <summary>Null for the map's own.</summary>
    public WordOrder? WordOrder { get; set; }

    /// <summary>What the registers hold when there is no value.</summary>
    public int? Absent { get; set; }

    internal override int Width => Type is NumberType.Uint16 or NumberType.Int16 ? 1 : 2;
}

/// <summary>Numbers in neighbouring registers.</summary>
internal sealed class ArrayField : NumberField
{
    /// <summary>How many there are; the most that there can be, if a register gives the count.</summary>
    [Range(1, 512)]
    public required int Count { get; set; }

    [Range(0, 65_535)]
    public int? CountRegister { get; set; }

    internal override int Items => Count;
}

/// <summary>A bit that is set while a switch is closed.</summary>
internal sealed class BitField : RegisterField
{
    [Range(0, 15)]
    public required int Bit { get; set; }

    public bool Inverted { get; set; }
}

/// <summary>A register of alarm bits.</summary>
internal sealed class AlarmField : RegisterField
{
    /// <summary>By the bit's number, from 0.</summary>
    public IDictionary<string, BitMeaning> Bits { get; } = new Dictionary<string, BitMeaning>();
}

/// <summary>ASCII text, two characters to a register.</summary>
internal sealed class TextField : RegisterField
{
    /// <summary>Its length in registers.</summary>
    [Range(1, 64)]
    public required int Count { get; set; }

    public bool SwapBytes { get; set; }

    /// <summary>Some firmware lacks these registers, and says so.</summary>
    public bool Optional { get; set; }

    internal override int Items => Count;
}
