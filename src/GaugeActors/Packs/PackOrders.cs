using GaugeActors.Events;
using GaugeActors.Time;

namespace GaugeActors.Packs;

/// <summary>What comes of an order: an event to store, if any, and the answer. An answer of null is the pack's new status.</summary>
internal readonly record struct Decision(IPackEvent? Event, object? Answer = null)
{
    public static implicit operator Decision(Refusal refusal) => new(null, refusal);
}

/// <summary>The operator's and the hand-out's requests of one pack, as pure decisions.</summary>
/// <param name="State">Its state.</param>
/// <param name="Status">Its status.</param>
/// <param name="Tasks">Its gauge, while it is in a bay.</param>
/// <param name="Now">The time.</param>
internal sealed record PackOrders(PackState State, PackStatus Status, PackTasks? Tasks, Moment Now)
{
    // Two stations may round one design differently, but not by this share.
    private const double SameDesignShare = 0.01;

    public Decision Decide(IPackOrder order) => order switch
    {
        _ when Refusal.OfGiver(order.By) is { } refusal => refusal,
        ImportPack import => Import(import.Export, import.By),
        TakeHold hold => Take(hold.Change),
        _ when State.Insertion is null => Refusal.NoPack(order.PackId),
        QuarantinePack quarantine => Refusal.OfText("a reason", quarantine.Reason) ?? new Decision(new PackQuarantined { At = Now, HoldId = PackHold.NewId(), Reason = quarantine.Reason, By = order.By }),
        ReleasePack => Release(order.By),
        TakeLearning learning => Take(learning),
        SetCharge charge => Set(charge.SocPercent, order.By),
        GetHealthReport => new Decision(null, HealthReport.Of(Status, State)),
        ExportPack => Export(),
        Quote quote => new Decision(null, new Quoted(Offer(quote.LoadA))),
        Claim claim => Reserve(claim),
        CancelReservation cancel => Cancel(cancel.Token, order.By),
        _ => throw new ArgumentException($"{order} is no order.", nameof(order)),
    };

    private static bool IsSameDesign(PackInserted here, LearningImported learning) => Math.Abs(here.DesignCapacityAh / learning.DesignCapacityAh - 1) <= SameDesignShare;

    // The hub may tell of a hold that has just been released here, before it hears of that.
    private Decision Take(FleetHoldChanged change)
    {
        var isHeld = State.Holds.Any(hold => hold.Id == change.HoldId);
        var isNews = change.IsReleased ? isHeld : !isHeld && State.Released?.Ended.Any(hold => hold.Id == change.HoldId) != true;
        return isNews ? new Decision(change with { At = Now }) : default;
    }

    private Decision Take(TakeLearning order)
    {
        if (Tasks is null || State is not { Last: { Chip: null } last, Insertion: { } insertion, Imported: null, HasReturned: false } || order.First.At.Since(insertion.At) is null)
            return Refusal.Conflict($"Pack {Status.Id} is not in the visit that the learning is for.");
        if (!IsSameDesign(insertion, order.Learning))
            return Refusal.Conflict($"The learning is of a {order.Learning.DesignCapacityAh:G6} Ah pack, but here {Status.Id} is {insertion.DesignCapacityAh:G6} Ah.");

        var gauge = Tasks.Regauge(order, last, insertion);
        var finding = new Gauging.Finding(Gauging.FindingKind.Adopted, $"Took up what {order.Station} learned: {gauge.Estimate?.CapacityAh:F3} Ah after {gauge.CycleCount} cycles.");
        return new Decision(new GaugeAdjusted { At = Now, LearnedAt = order.Station, Outcome = last with { Gauge = gauge, Findings = [finding] } });
    }

    private Decision Release(string? by)
    {
        var isHeld = Status.Quarantine is not null || State.HasTwin || State.IsHeldAsBackwards
            || Status.Flags.Any(flag => flag is PullReason.Heat or PullReason.DeepDischarge or PullReason.Alarm);
        var life = State.Last?.Lifetime ?? default;
        return !isHeld ? default : new Decision(
            new PackReleased { At = Now, By = by, Ended = [.. State.Holds], Overheats = life.Overheats, DeepDischarges = life.DeepDischarges, WasBackwards = State.Last?.Gauge.IsBackwards == true });
    }

    private Decision Set(double percent, string? by)
    {
        if (percent is not (>= 0 and <= 100))
            return Refusal.Invalid($"Expected a state of charge of 0 to 100 %, found {percent}.");
        if (Tasks is null || State.Last is not { } last)
            return Refusal.Conflict($"Pack {Status.Id} is in no bay; its charge can be set once it has been read.");
        if (last.Chip is not null)
            return Refusal.Conflict($"Pack {Status.Id} has a chip that gauges by itself, so its charge can't be set.");

        var step = Tasks.Gauge.SetCharge(last.Gauge, percent);
        return new Decision(new GaugeAdjusted { At = Now, By = by, Outcome = last with { Gauge = step.State, Findings = [.. step.Findings] } });
    }

    private Decision Export() => State.Latest is not { } last
        ? Refusal.Conflict($"Pack {Status.Id} has not been read yet, so nothing has been learned.")
        : new Decision(null, PackExport.Of(Status, new LearningImported
        {
            At = Now,
            Gauge = last.Gauge,
            Lifetime = last.Lifetime,
            Cycles = State.Cycles,
            Visits = VisitSummary.UpToNow(State),
            DesignCapacityAh = State.Insertion!.DesignCapacityAh,
            Quarantine = State.Quarantine,
            Alarms = State.Alarms,
        }));

    private Decision Import(PackExport export, string? by)
    {
        var (learning, refusal) = export.Open();
        if (learning is null)
            return refusal!;
        if (State.Insertion is { } here && !IsSameDesign(here, learning))
            return Refusal.Conflict($"The export is of a {learning.DesignCapacityAh:G6} Ah pack, but here {Status.Id} is {here.DesignCapacityAh:G6} Ah.");
        return new Decision(learning with
        {
            At = Now,
            By = by,
            HoldId = PackHold.NewId(),
            Alarms = Array.ConvertAll(learning.Alarms, raised => raised with { HoldId = PackHold.NewId() }),
        });
    }

    private Offer? Offer(double loadA)
    {
        if (!Status.IsReady || Tasks is null || State.Last is not { Gauge.Estimate: { } estimate } last)
            return null;

        var delivery = Tasks.AtLoad(last, loadA);

        // What is left is the full charge less the depth, and both may be out the same way.
        var marginAh = estimate.DepthMarginAh + (estimate.FullMarginAh ?? 0);
        var marginWh = delivery.RemainingAh > 0 ? delivery.RemainingWh * Math.Min(1, marginAh / delivery.RemainingAh) : 0;
        return new Offer(Status.Id, Status.Bay!, Status.SocPercent!.Value, delivery.RemainingWh, marginWh);
    }

    private Decision Reserve(Claim claim)
    {
        if (!Status.IsReady)
            return Refusal.Conflict($"Pack {Status.Id} is not ready: {Status.WhyNotReady}.");

        var reserved = new PackReserved { At = Now, By = claim.By, Token = claim.Token, Holder = claim.Holder, Seconds = claim.Duration.TotalSeconds };
        return new Decision(reserved, new Reservation(Status.Id, Status.Bay!, claim.Token, claim.Holder, Now.Utc + claim.Duration));
    }

    private Decision Cancel(string token, string? by) => State.Reservation?.Token == token
        ? new Decision(new ReservationEnded { At = Now, By = by, WasCancelled = true })
        : Refusal.Conflict($"Pack {Status.Id} has no reservation with that token; it may have expired.");
}
