using GaugeActors.Storage;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>What a pack's actor is given. The settings for gauging come later, from the bay that holds the pack.</summary>
/// <param name="Journal">The station's journal.</param>
/// <param name="Clock">The station's clock.</param>
/// <param name="Flags">When a pack that is in no bay is flagged.</param>
/// <param name="HandOut">When such a pack counts as charged.</param>
internal sealed record PackSetup(StationJournal Journal, StationClock Clock, FlagOptions Flags, HandOutOptions HandOut)
{
    /// <summary>What the actor tells its parent in order to be stopped.</summary>
    public object Passivation { get; init; } = new Passivate();

    /// <summary>For how long, at least, a pack went unread before a moment, if its last reading is from another run: since this run began.</summary>
    public Func<Moment, TimeSpan> LeastUnread { get; init; } = at => new TimeSpan(at.RunTicks);
}
