using Akka.Actor;
using GaugeActors.HandOut;
using GaugeActors.Operations;

namespace GaugeActors.Packs;

// What operators and the hand-out ask of a pack. PackOrders decides; the outcome is stored, and only then answered.
internal sealed partial class PackActor
{
    private void Obey(IPackOrder order)
    {
        var asker = Sender;
        var (happened, answer) = new PackOrders(State, Status(), _seat?.Tasks, _station.Now).Decide(order);
        void Reply()
        {
            asker.Tell(answer ?? new PackAnswer(Status()));
            Run(happened is LearningImported ? Due.Update : default);
        }

        if (happened is null)
        {
            Reply();
            return;
        }

        Store(happened, () =>
        {
            WatchReservation();
            if (_seat is not null)
                Publish(_fresh, (happened as GaugeAdjusted)?.Outcome.Findings ?? []);
            Reply();
        });
    }

    private void WatchReservation()
    {
        // This clock is behind the one that stamped it, so its time is counted from now.
        if (State.Reservation is { } reserved && _station.Now.Since(reserved.At) is null)
            Remember(reserved with { At = _station.Now });
        if (_seat is not null && State.Reservation?.Left(_station.Now) is { } left)
            _timers.Start(new ReservationDue(), left > TimeSpan.Zero ? left : TimeSpan.Zero);
    }

    private void Expire()
    {
        if (_seat is not null && State.Reservation?.Left(_station.Now) <= TimeSpan.Zero)
            Store(new ReservationEnded { At = _station.Now }, () => Publish(_fresh, []));
        else
            WatchReservation();
    }

    private sealed record ReservationDue;
}
