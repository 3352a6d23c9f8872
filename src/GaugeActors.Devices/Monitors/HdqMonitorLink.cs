using GaugeActors.Devices.Hdq;

namespace GaugeActors.Devices.Monitors;

/// <summary>A monitor on HDQ, which has no addresses: whatever answers is known by the identity that it holds.</summary>
internal sealed class HdqMonitorLink(MonitorChip chip, IDeviceLink link) : MonitorLink
{
    // A misread identity would create a pack that does not exist, so it needs one more agreeing read than other values.
    private const int Agreeing = 4;

    private bool _wasEmpty;

    // A chip with no ID ROM is known by the maker's name, serial number and date in its RAM.
    private (int Address, int Length) IdentityRange => chip.IdRom is { } rom ? (rom, 8) : MemoryLayout.Label;

    public override Task<string?> IdentifyAsync() => link.RunAsync((IHdqLine line) =>
    {
        // A read with no reply blocks the whole line until it times out, so a bay that was empty is tried only once.
        var registers = new HdqRegisters(line);
        _wasEmpty = _wasEmpty ? !line.TryRead((byte)IdentityRange.Address, out _) : registers.Sample(IdentityRange.Address) is null;
        if (_wasEmpty)
            return null;

        var identity = ReadIdentity(registers);
        if (chip.IdRom is null)
            return MemoryLayout.NameByLabel(Identity = identity) is { } name ? $"{chip.Name}-{name}" : "";
        if (identity.All(b => b == 0x00) || identity.All(b => b == 0xFF))
            return null;
        if (chip.DeviceCode is { } code && identity[^1] != code)
            throw new ChipRefusedException($"This is no {chip.Name}: its device code is {identity[^1]:X2}, not {code:X2}.");

        Identity = identity;
        return Convert.ToHexString([.. identity.Reverse()]);
    });

    public override Task<T> RunAsync<T>(Func<IMonitorRegisters, Action, T> work) => link.RunAsync((IHdqLine line) =>
    {
        var registers = new HdqRegisters(line);
        return work(registers, () =>
        {
            if (!ReadIdentity(registers).AsSpan().SequenceEqual(Identity))
                throw new PackGoneException("Another chip answered.");
        });
    });

    private byte[] ReadIdentity(HdqRegisters registers)
    {
        var identity = new byte[IdentityRange.Length];
        for (var i = 0; i < identity.Length; i++)
            identity[i] = registers.Read(IdentityRange.Address + i, Identity.Length > 0 ? Identity[i] : null, Agreeing);
        return identity;
    }
}
