using GaugeActors.Devices;
using GaugeActors.Devices.Safety;

namespace GaugeActors.Bays;

/// <summary>The lasting alarms that a bay has confirmed and their packs have not yet stored. They hold the charger off meanwhile.</summary>
internal sealed class UnstoredAlarms
{
    private readonly List<RaiseAlarm> _alarms = [];
    private int _sent;

    public void Add(string packId, IEnumerable<AlarmCause> lasting, IReadOnlyList<Alarm> stored)
    {
        foreach (var cause in lasting.Where(cause => !stored.Contains(cause.Alarm) && !_alarms.Exists(known => (known.PackId, known.Alarm) == (packId, cause.Alarm))))
            _alarms.Add(new RaiseAlarm(packId, cause.Alarm, cause.Text));
    }

    public void Remove(AlarmStored stored) => _sent = Math.Max(0, _sent - _alarms.RemoveAll(known => (known.PackId, known.Alarm) == (stored.PackId, stored.Alarm)));

    public string? TextFor(string? packId) => _alarms.Count == 0 ? null : _alarms.Find(known => known.PackId == packId)?.Text;

    /// <summary>Those that have not been sent since <see cref="SendAgain"/>.</summary>
    public IReadOnlyList<RaiseAlarm> TakeUnsent()
    {
        var unsent = _sent == _alarms.Count ? (IReadOnlyList<RaiseAlarm>)[] : _alarms[_sent..];
        _sent = _alarms.Count;
        return unsent;
    }

    public void SendAgain() => _sent = 0;
}
