using GaugeActors.Bays;

namespace GaugeActors.Swaps;

/// <summary>The bays' lock and door pins. It outlives the swap actor's restarts.</summary>
internal sealed class BayLocks(IDictionary<string, BayOptions> bays, GpioLines lines)
{
    private readonly Lock _guard = new();
    private readonly Dictionary<string, PinOptions> _locks = bays.Where(bay => bay.Value.Pins.Lock is not null).ToDictionary(bay => bay.Key, bay => bay.Value.Pins.Lock!);
    private readonly Dictionary<string, bool> _isLocked = [];

    /// <summary>Why a lock could not be moved; null if all are as they should be. Any thread may ask.</summary>
    public string? Fault { get; private set; }

    /// <summary>Unlocks these bays, and locks all others. A lock that fails is tried again at the next call.</summary>
    public void Open(IReadOnlyCollection<string> open)
    {
        lock (_guard)
        {
            string? fault = null;
            foreach (var (bay, pin) in _locks)
            {
                var locks = !open.Contains(bay);
                try
                {
                    if (!_isLocked.TryGetValue(bay, out var isLocked) || isLocked != locks)
                        lines.Write(pin, locks);
                    _isLocked[bay] = locks;
                }
                catch (Exception error) when (error is not OutOfMemoryException)
                {
                    _isLocked.Remove(bay);
                    fault ??= $"The lock of bay {bay} can't be moved: {error.Message}";
                }
            }

            Fault = fault;
        }
    }

    /// <summary>Locks every bay for good, before the station gives up its pins.</summary>
    public void ShutDown()
    {
        lock (_guard)
        {
            Open([]);
            _locks.Clear();
        }
    }

    /// <summary>The bays that have a lock or a door pin. Any thread may ask.</summary>
    public IReadOnlyList<LockStatus> Read()
    {
        return [.. bays.Where(bay => (bay.Value.Pins.Lock ?? bay.Value.Pins.Door) is not null).Select(bay => new LockStatus(bay.Key, IsLocked(bay.Key), IsDoorShut(bay.Key)))];

        bool? IsLocked(string bay)
        {
            lock (_guard)
                return _isLocked.TryGetValue(bay, out var isLocked) ? isLocked : null;
        }
    }

    /// <summary>Null if the bay has no door pin. One that can't be read counts as open, so that the bay is not used.</summary>
    public bool? IsDoorShut(string bay)
    {
        try
        {
            return bays.TryGetValue(bay, out var options) && options.Pins.Door is { } pin ? lines.Read(pin) : null;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return false;
        }
    }
}
