namespace GaugeActors.Devices.Modbus;

/// <summary>Converts between a number and its registers.</summary>
internal static class RegisterNumbers
{
    // Keeps a value such as 1.001, which is stored a hair low, from losing a whole step.
    private const double Slack = 1e-6;

    /// <summary>Null if the registers say that there is no value.</summary>
    public static double? Decode(NumberField field, WordOrder order, ReadOnlySpan<ushort> words)
    {
        var bits = words.Length == 1 ? words[0] : (field.WordOrder ?? order) == WordOrder.HighFirst ? (words[0] << 16) | words[1] : (words[1] << 16) | words[0];
        var raw = field.Type switch
        {
            NumberType.Int16 => (short)bits,
            NumberType.Uint32 => (uint)bits,
            NumberType.Float32 => BitConverter.Int32BitsToSingle(bits),
            _ => (double)bits,
        };
        return bits == field.Absent || raw == field.Absent ? null : Math.Round(raw * field.Scale + field.Offset, 9) + 0.0;
    }

    /// <summary>The registers for the most that is not above the value; null if it does not fit. The scale must be positive.</summary>
    public static ushort[]? Encode(NumberField field, WordOrder order, double value)
    {
        var exact = (value - field.Offset) / field.Scale;
        var (least, most) = field.Type switch
        {
            NumberType.Uint16 => (0, ushort.MaxValue),
            NumberType.Int16 => (short.MinValue, short.MaxValue),
            NumberType.Uint32 => (0, uint.MaxValue),
            NumberType.Int32 => (int.MinValue, int.MaxValue),
            _ => ((double)float.MinValue, (double)float.MaxValue),
        };
        var raw = Math.Floor(exact + Slack);
        if (!(raw >= least && raw <= most))
            return null;

        var bits = field.Type == NumberType.Float32 ? BitConverter.SingleToInt32Bits((float)exact > exact ? float.BitDecrement((float)exact) : (float)exact) : (long)raw;
        var (high, low) = ((ushort)(bits >> 16), (ushort)bits);
        return field.Width == 1 ? [low] : (field.WordOrder ?? order) == WordOrder.HighFirst ? [high, low] : [low, high];
    }
}
