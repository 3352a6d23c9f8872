namespace GaugeActors.Devices.ImpedanceTrack;

/// <summary>The basic operations on a gauge: read, poll, unseal and seal.</summary>
internal sealed class GaugeControl(GaugeChip chip, DriverContext context)
{
    // After sealing, a gauge refuses its key for 4 s.
    private static readonly TimeSpan KeyLockout = TimeSpan.FromSeconds(5);

    private (GaugeCommands Commands, long At)? _seen;
    private int? _status;

    public GaugeWire Wire { get; } = new(context.Link);

    /// <exception cref="ChipRefusedException">Another chip is at the address.</exception>
    public async Task CheckTypeAsync()
    {
        var type = await Wire.AskAsync(Subcommand.DeviceType, chip.DeviceType);
        if (type == chip.DeviceType)
            return;

        var known = string.Join(" or ", GaugeChip.All.Where(other => other.DeviceType == type).Select(other => other.Name));
        throw new ChipRefusedException(
            $"This is no {chip.Name}: address {GaugeChip.Address:X2} has device type {type:X4}{(known.Length > 0 ? $", a {known}" : "")}.");
    }

    public async Task<ControlStatus> StatusAsync() => (ControlStatus)(_status = await Wire.AskAsync(Subcommand.Status, _status)).Value;

    public async Task<GaugeCommands> ReadAsync()
    {
        var commands = new GaugeCommands(chip, await Wire.ReadAsync(chip.Temperature, chip.ReadingBytes, bytes => new GaugeCommands(chip, bytes).IsPossible));
        _seen = (commands, context.Link.Clock.GetTimestamp());
        return commands;
    }

    /// <summary>
    /// The standard commands, from the cache if they were read within the last second. The gauge updates them only once a second.
    /// </summary>
    public async Task<GaugeCommands> ReadCachedAsync() =>
        _seen is var (commands, at) && context.Link.Clock.GetElapsedTime(at) < GaugeWire.Window ? commands : await ReadAsync();

    /// <summary>Polls once a second, leaving the bus free in between; false on timeout.</summary>
    public async Task<bool> WaitAsync(Func<Task<bool>> isDone, TimeSpan timeout)
    {
        for (var start = context.Link.Clock.GetTimestamp(); context.Link.Clock.GetElapsedTime(start) < timeout;)
        {
            await context.Link.DelayAsync(GaugeWire.Window);
            if (await isDone())
                return true;
        }

        return false;
    }

    /// <summary>Unseals the gauge, and says whether it was sealed.</summary>
    public async Task<bool> UnsealAsync()
    {
        if (!await IsSealedAsync())
            return false;
        if (await SendKeyAsync())
            return true;

        await context.Link.DelayAsync(KeyLockout);
        return await SendKeyAsync()
            ? true
            : throw new ChipRefusedException($"The {chip.Name} stays sealed: set impedance-track.first-key and second-key to its unseal key.");
    }

    public async Task SealAsync()
    {
        if (await IsSealedAsync())
            return;

        await Wire.SendAsync(Subcommand.Seal);
        if (!await WaitAsync(IsSealedAsync, KeyLockout))
            throw new GlitchException("The gauge did not seal.");
    }

    private async Task<bool> IsSealedAsync() => (await StatusAsync()).HasFlag(ControlStatus.Sealed);

    private async Task<bool> SendKeyAsync()
    {
        await Wire.SendAsync(context.ImpedanceTrack.FirstKey ?? chip.Keys.First);
        await Wire.SendAsync(context.ImpedanceTrack.SecondKey ?? chip.Keys.Second);
        return !await IsSealedAsync();
    }
}
