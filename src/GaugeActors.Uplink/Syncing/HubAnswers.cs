using GaugeActors.Events;
using GaugeActors.History;
using GaugeActors.Packs;
using GaugeActors.Storage;
using GaugeActors.Uplink.Protocol;
using GaugeActors.Uplink.Reading;

namespace GaugeActors.Uplink.Syncing;

/// <summary>Gives the packs what the hub's answers hold: holds, releases, and other stations' learning.</summary>
internal sealed class HubAnswers(StationAccess station, FleetIds ids)
{
    // By then the visit has taught the gauge by itself, and gauging it all again would keep the pack's actor busy.
    private const int MostEventsGaugedAgain = 300;

    /// <summary>Returns once the pack has stored it.</summary>
    public async Task TakeAsync(Hold hold, ulong hubId, CancellationToken cancel)
    {
        if (ids.ToLocal(hold.PackId) is not { } packId)
            return;

        var change = new FleetHoldChanged
        {
            HoldId = hold.Id,
            Reason = OneLine(hold.Reason) ?? "No reason was given.",
            IsReleased = hold.IsReleased,
            By = OneLine(hold.IsReleased ? hold.ReleasedBy : hold.By),
            Station = OneLine(hold.IsReleased ? hold.ReleasedAtStation : hold.Station),
            HubId = hubId,
        };
        await station.AskAsync<object>(new TakeHold(packId, change), cancel).ConfigureAwait(false);
    }

    /// <summary>Has the pack take it up, if it is newer than what this station knew when the pack arrived.</summary>
    public async Task TakeAsync(PackLearning learning, PackNews arrival, HubTime time, CancellationToken cancel)
    {
        var stay = arrival.Offset.Stay!;

        // Where our own clock is in doubt, the hub has put the stays in order by the chip's counters.
        var isNewer = stay.Before is not { } before || (time.Knows(before.At) ? learning.LeftAtMs > time.Of(before.At) : before.WasRemoved);
        if (!isNewer || stay.InsertedAt == 0 || Open(learning.State) is not { } taught)
            return;

        var page = await station.AskAsync<EventPage>(new ReadEvents(arrival.PackId, stay.InsertedAt, MostEventsGaugedAgain), cancel).ConfigureAwait(false);
        var events = page.Events.Select(each => each.Event).ToList();
        if (page.HasMore || events.Exists(each => each is PackInserted or PackRemoved or GaugeAdjusted or LearningImported or Damaged)
            || events.Find(each => each is PackGauged or PackUpdated) is not PackGauged first)
        {
            return;
        }

        var later = events.SelectMany(each => each switch
        {
            PackUpdated update => [.. update.Earlier, update],
            PackGauged whole => [PackUpdated.ShortFormOf(whole)],
            _ => (PackUpdated[])[],
        });
        var away = TimeSpan.FromMilliseconds(Math.Max(0, time.Of(first.At) - Math.Max(0, learning.LeftAtMs)));
        await station.AskAsync<object>(new TakeLearning(arrival.PackId, OneLine(learning.Station) ?? "another station", taught, away, first, [.. later]), cancel).ConfigureAwait(false);
    }

    private static string? OneLine(string? text) =>
        string.IsNullOrWhiteSpace(text) ? null : string.Concat(text.Take(UplinkWire.LongestText).Select(letter => char.IsControl(letter) ? ' ' : letter));

    private static LearningImported? Open(byte[] state)
    {
        try
        {
            return GaugeSerializer.Read(state, GaugeSerializer.ManifestOf<LearningImported>()) as LearningImported;
        }
        catch (Exception error) when (error is ProtoBuf.ProtoException or EndOfStreamException or InvalidOperationException or OverflowException)
        {
            return null;
        }
    }
}
