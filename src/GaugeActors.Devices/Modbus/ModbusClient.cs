namespace GaugeActors.Devices.Modbus;

/// <summary>Reads and writes a device's registers and coils, and puts its exception answers into words.</summary>
/// <remarks>A request that can never work throws <see cref="ChipRefusedException"/>, and one that may work next time <see cref="GlitchException"/>.</remarks>
internal sealed class ModbusClient(ModbusLink link)
{
    /// <summary>Null if the device does not answer.</summary>
    public ushort[]? Read(RegisterBlock block)
    {
        var what = $"to read {block}";
        return Ask([(byte)block.Table, .. Bytes(block.First, block.Count)], what) is { } answer
            ? [.. answer[2..].Chunk(2).Select(pair => (ushort)((pair[0] << 8) | pair[1]))]
            : null;
    }

    public void Write(int register, ushort[] words, bool isSingle, bool readsBack)
    {
        var block = new RegisterBlock(RegisterTable.Holding, register, words.Length);
        var what = $"to write {block}";
        if (isSingle)
            Ask([ModbusFrames.WriteRegister, .. Bytes(register, words.Single())], what);
        else
            _ = Ask([ModbusFrames.WriteRegisters, .. Bytes(register, words.Length), (byte)(2 * words.Length), .. Bytes([.. words.Select(word => (int)word)])], what) ?? throw NoAnswer(what);

        // The answer to a single write is the same bytes as an adapter's echo, so it proves nothing.
        if ((isSingle || readsBack) && (Read(block) ?? throw NoAnswer($"to read {block}")) is var held && !held.SequenceEqual(words))
            throw new GlitchException($"Modbus device {link.Unit} has {string.Join(' ', held)} in {block}, where {string.Join(' ', words)} was written.");
    }

    public void WriteCoil(int coil, bool isOn, bool isSingle, bool readsBack)
    {
        var (what, bit) = ($"to write coil {coil}", isOn ? (byte)1 : (byte)0);
        if (isSingle)
            Ask([ModbusFrames.WriteCoil, .. Bytes(coil, 0xFF00 * bit)], what);
        else
            _ = Ask([ModbusFrames.WriteCoils, .. Bytes(coil, 1), 1, bit], what) ?? throw NoAnswer(what);

        what = $"to read coil {coil}";
        if ((isSingle || readsBack) && ((Ask([ModbusFrames.ReadCoils, .. Bytes(coil, 1)], what) ?? throw NoAnswer(what))[2] & 1) != bit)
            throw new GlitchException($"Modbus device {link.Unit} did not set coil {coil} to {bit}.");
    }

    public GlitchException NoAnswer(string what) => new($"Modbus device {link.Unit} does not answer a request {what}.");

    private static byte[] Bytes(params int[] words) => [.. words.SelectMany(word => new[] { (byte)(word >> 8), (byte)word })];

    private byte[]? Ask(byte[] pdu, string what)
    {
        var answer = link.Ask(pdu);
        if (answer is not [>= ModbusFrames.ExceptionBit, var code])
            return answer;

        string Refusal(string cause) => $"Modbus device {link.Unit} refuses {what}: {cause} (exception {code:X2}).";
        return code switch
        {
            1 => throw new ChipRefusedException($"{Refusal($"it has no function {pdu[0]}")} Check the map."),
            2 => throw new ChipRefusedException($"{Refusal("it has no such address")} Check the map, which counts registers from 0."),
            3 => throw new ChipRefusedException($"{Refusal("the value or the count is not allowed")} Check the map."),
            4 => throw new GlitchException(Refusal("it has failed")),
            5 or 6 => throw new GlitchException(Refusal("it is busy")),
            0x0A => throw new GlitchException(Refusal("its gateway has no path to it")),

            // A gateway says that the device behind it is silent.
            0x0B => null,
            _ => throw new GlitchException(Refusal("it gives no standard cause")),
        };
    }
}
