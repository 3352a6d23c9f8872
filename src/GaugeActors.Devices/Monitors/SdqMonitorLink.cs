using GaugeActors.Devices.Sdq;

namespace GaugeActors.Devices.Monitors;

/// <summary>A monitor on SDQ, addressed by its ROM: the one that the bay names, or else the only one there.</summary>
internal sealed class SdqMonitorLink(string? pinnedRom, IDeviceLink link) : MonitorLink
{
    public override Task<string?> IdentifyAsync() => link.RunAsync((ISdqLine line) =>
        Find(line) is { } rom ? SdqRom.Name(Identity = rom) : null);

    public override Task<T> RunAsync<T>(Func<IMonitorRegisters, Action, T> work) => link.RunAsync((ISdqLine line) =>
        work(new SdqRegisters(line, Identity), () =>
        {
            if (!SdqRom.IsPresent(line, Identity))
                throw new PackGoneException("No answer to its ROM.");
        }));

    private byte[]? Find(ISdqLine line)
    {
        if (pinnedRom is null)
            return SdqRom.Only(line);

        var rom = SdqRom.Parse(pinnedRom) ?? throw new ChipRefusedException($"monitor.rom is no ROM with a right CRC: \"{pinnedRom}\".");
        return SdqRom.IsPresent(line, rom) ? rom : null;
    }
}
