using System.Net;
using GaugeActors.Stations;
using GaugeActors.Time;
using GaugeActors.Uplink.Protocol;
using GaugeActors.Uplink.Reading;

namespace GaugeActors.Uplink.Syncing;

/// <summary>
/// Brings a hub up to date with one run of a station, and the station with the hub. It has no timer, thread or socket of its own, so a test can
/// drive it in virtual time. A sync that throws has lost nothing, and the next goes on from the stored offsets. Only one may run at a time.
/// </summary>
internal sealed class UplinkSync
{
    private const string PositionKey = "uplink";

    // An open stay's progress is sent every so many updates, and that of one that has stored nothing every so many times.
    private const int ProgressUpdates = 15, RestingRounds = 4, FlowUpdates = 5;

    // A round reads no more packs after this many events, so that a long catch-up does not keep the fleet's holds waiting.
    private const int RoundEvents = 20_000;

    private readonly string _name;
    private readonly StationAccess _station;
    private readonly Func<Upload, CancellationToken, Task<UploadAnswer>> _send;
    private readonly StationClock _clock;
    private readonly TimeSpan _progressEvery;
    private readonly FleetIds _ids;
    private readonly PackReader _reader;
    private readonly PackOffsets _offsets;
    private readonly HubAnswers _answers;
    private readonly Dictionary<string, PackNews> _arrivals = [];
    private HubPosition _position;

    // It changes with most uploads, so it is stored only before an offset is. What a stored offset does not cover is sent again anyway.
    private TakenStay? _newest;
    private byte[] _sentStatus = [];
    private long _progressRound;
    private int _mostInUpload = UplinkWire.MostStays, _listedEpoch = -1;
    private bool _mustAsk = true, _hasMoreHolds, _haveBaysStarted;

    private UplinkSync(string name, StationAccess station, UplinkSetup setup, HubPosition position, Func<Upload, CancellationToken, Task<UploadAnswer>> send)
    {
        (_name, _station, _send, _position, _clock, State) = (name, station, send, position, setup.Packs.Clock, setup.State);
        (_progressEvery, _ids) = (ProgressUpdates * setup.Options.Timers.Update, new FleetIds(name, setup.Options.Bays.Keys));
        (_reader, _offsets, _answers) = (new PackReader(station, _clock, _ids, new CounterScales(setup.Options)), new PackOffsets(station), new HubAnswers(station, _ids));
        Changes = new ChangedPacks(FlowUpdates * setup.Options.Timers.Update);
        _newest = position.Newest?.Station == name ? position.Newest : null;
        setup.Packs.Journal.PackEventStored += Changes.OnStored;
        State.IsInUse = true;
    }

    public ChangedPacks Changes { get; }

    public UplinkState State { get; }

    /// <summary>What to wait at the hub for changes after.</summary>
    public long HoldsAfter => _position.HoldsAfter;

    /// <param name="name">The station's name in the fleet.</param>
    /// <param name="station">The station.</param>
    /// <param name="send">Takes an upload to the hub. It throws <see cref="IOException"/> if that fails, and <see cref="HubRefusedException"/> if the hub says no.</param>
    /// <param name="cancel">Stops it.</param>
    public static async Task<UplinkSync> OpenAsync(string name, StationAccess station, Func<Upload, CancellationToken, Task<UploadAnswer>> send, CancellationToken cancel = default) => new(
        name,
        station,
        await station.AskAsync<UplinkSetup>(new GetUplinkSetup(), cancel).ConfigureAwait(false),
        await station.LoadAsync<HubPosition>(PositionKey, cancel).ConfigureAwait(false),
        send);

    /// <summary>Sends everything that the hub lacks, and takes everything that it has.</summary>
    public Task SyncNowAsync(CancellationToken cancel = default)
    {
        Changes.MakeRoutineDue();
        Changes.MakeDue(_offsets.Open);
        return SyncDueAsync(hubHasNews: true, cancel);
    }

    /// <summary>Sends what should not wait any longer. With nothing of the kind, and no news at the hub, it makes no request.</summary>
    public async Task SyncDueAsync(bool hubHasNews = false, CancellationToken cancel = default)
    {
        MakeProgressDue();
        try
        {
            // Only then is it known which packs were taken while the station was off.
            if (!_haveBaysStarted && (await _station.AskAsync<BaysAnswer>(new GetBays(), cancel).ConfigureAwait(false)).Bays.All(bay => bay.State != BayState.Starting))
            {
                _haveBaysStarted = true;
                Changes.MakeDue(_offsets.Open);
            }

            // After a failure, the journal is not read until the hub is known to answer.
            if (_mustAsk || hubHasNews)
                await ExchangeAsync(new Upload { Status = await ChangedStatusAsync(cancel).ConfigureAwait(false) }, cancel).ConfigureAwait(false);

            do
                await RunRoundAsync(cancel).ConfigureAwait(false);
            while (Changes.Waiting > 0 || _hasMoreHolds || _listedEpoch != _position.Epoch);
        }
        catch
        {
            (_mustAsk, _sentStatus) = (true, []);
            throw;
        }
        finally
        {
            State.WaitingPacks = Changes.Waiting;
        }
    }

    private void MakeProgressDue()
    {
        var round = _clock.Now.RunTicks / _progressEvery.Ticks;
        if (round > _progressRound)
            Changes.MakeRoutineDue();
        if (round / RestingRounds > _progressRound / RestingRounds)
            Changes.MakeDue(_offsets.Open);
        _progressRound = round;
    }

    private async Task<StationReport?> ChangedStatusAsync(CancellationToken cancel) =>
        await _station.StatusAsync(cancel).ConfigureAwait(false) is var status && UplinkWire.ToBytes(status).SequenceEqual(_sentStatus) ? null : status;

    private async Task RunRoundAsync(CancellationToken cancel)
    {
        if (_listedEpoch != _position.Epoch)
        {
            Changes.MakeDue(_station.ListPacks());
            _listedEpoch = _position.Epoch;
        }

        var (taken, all) = (new HashSet<string>(), new List<PackNews>());
        try
        {
            while (taken.Count < UplinkWire.MostArrivals && all.Sum(news => news.Events) < RoundEvents && Changes.Take(except: taken) is { } packId)
            {
                taken.Add(packId);
                var offset = await _offsets.LoadAsync(packId, _position.Epoch, cancel).ConfigureAwait(false);
                if (await _reader.ReadAsync(packId, offset, _position.Time, _position.HubId, cancel).ConfigureAwait(false) is { } news)
                    all.Add(news);
            }

            await SendAsync(all, cancel).ConfigureAwait(false);
            if (!all.TrueForAll(_offsets.CanWait))
                await MoveToAsync(_position with { Newest = _newest }, cancel).ConfigureAwait(false);
            foreach (var news in all)
                await _offsets.SaveAsync(news, cancel).ConfigureAwait(false);
            taken = [.. all.Where(news => news.HasMore).Select(news => news.PackId)];
        }
        finally
        {
            Changes.MakeDue(taken);
            _arrivals.Clear();
            State.WaitingPacks = Changes.Waiting;
        }
    }

    // Holds go first, as they are what the other stations wait for. Arrivals go last, when the hub has this station's own learning.
    private async Task SendAsync(List<PackNews> all, CancellationToken cancel)
    {
        all.FindAll(news => news.HasArrived).ForEach(news => _arrivals[_ids.ToFleet(news.PackId)] = news);
        List<object> items = [.. all.SelectMany(news => news.Holds), .. all.SelectMany(news => news.Stays), .. _arrivals.Keys];
        if (await ChangedStatusAsync(cancel).ConfigureAwait(false) is { } status)
            items.Add(status);

        if (items.Count == 0 && _hasMoreHolds)
            await ExchangeAsync(new Upload(), cancel).ConfigureAwait(false);
        foreach (var batch in items.Chunk(_mostInUpload))
            await SendAsync(batch, cancel).ConfigureAwait(false);
    }

    // A batch that is refused is halved, until what is at fault is alone.
    private async Task SendAsync(object[] batch, CancellationToken cancel)
    {
        try
        {
            var upload = new Upload { Holds = [.. batch.OfType<Hold>()], Stays = [.. batch.OfType<StayReport>()], Arrived = [.. batch.OfType<string>()], Status = batch[^1] as StationReport };
            await ExchangeAsync(upload, cancel).ConfigureAwait(false);
        }
        catch (HubRefusedException refusal) when (refusal.IsForContent && batch.Length > 1)
        {
            var half = (batch.Length + 1) / 2;
            _mostInUpload = refusal.Status == HttpStatusCode.RequestEntityTooLarge ? Math.Min(_mostInUpload, half) : _mostInUpload;
            foreach (var part in batch.Chunk(half))
                await SendAsync(part, cancel).ConfigureAwait(false);
        }
        catch (HubRefusedException refusal) when (refusal.IsForContent && batch is [StayReport { Learning: not null } stay])
        {
            await SendAsync([stay with { Learning = null }], cancel).ConfigureAwait(false);
        }
        catch (HubRefusedException refusal) when (refusal.IsForContent)
        {
            // If an empty upload is refused too, the fault is not this item's, and it is kept.
            await ExchangeAsync(new Upload(), cancel).ConfigureAwait(false);
            var what = batch[0] switch { StayReport stay => $"A stay of pack {stay.PackId}", Hold hold => $"A hold of pack {hold.PackId}", string id => $"The arrival of pack {id}", _ => "The station's status" };
            (State.LastRefusal, State.Refused) = ($"{what} was passed over. {refusal.Message}", State.Refused + 1);
        }
    }

    private async Task ExchangeAsync(Upload upload, CancellationToken cancel)
    {
        var (asked, before) = (_clock.Now, _position);
        var answer = await _send(upload with { Station = _name, HubId = before.HubId, HoldsAfter = before.HoldsAfter, Newest = _newest?.Mark }, cancel).ConfigureAwait(false);
        var time = before.Time.With(asked, _clock.Now, answer.HubTimeMs);
        (_mustAsk, _hasMoreHolds, State.StaysSent) = (false, answer.HasMoreHolds || answer.HasLostStays, State.StaysSent + upload.Stays.Length);
        foreach (var hold in answer.Holds)
            await _answers.TakeAsync(hold, answer.HubId, cancel).ConfigureAwait(false);

        // A hub that has lost stays, or whose holds have gone back, was restored from a backup.
        var isNewHub = answer.HubId != before.HubId || answer.HasLostStays || answer.HoldsUpTo < before.HoldsAfter;
        var position = isNewHub ? new HubPosition { HubId = answer.HubId, Epoch = before.Epoch + 1 } : before;
        await MoveToAsync(position with { HoldsAfter = answer.HoldsUpTo, Time = time }, cancel).ConfigureAwait(false);
        _newest = isNewHub ? null : TakenStay.NewestOf(_newest, upload.Stays, _name);
        _sentStatus = upload.Status is not null && !answer.HasLostStays ? UplinkWire.ToBytes(upload.Status) : isNewHub ? [] : _sentStatus;
        foreach (var learning in answer.Learning)
        {
            if (_arrivals.Remove(learning.PackId, out var arrival))
                await _answers.TakeAsync(learning, arrival, time, cancel).ConfigureAwait(false);
        }
    }

    private async Task MoveToAsync(HubPosition position, CancellationToken cancel)
    {
        if (position != _position)
            await _station.SaveAsync(PositionKey, position, cancel).ConfigureAwait(false);
        _position = position;
    }
}
