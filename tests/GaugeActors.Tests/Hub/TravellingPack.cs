using GaugeActors.Devices;
using GaugeActors.Hub.Ledger;
using GaugeActors.Hub.Storage;
using GaugeActors.Uplink.Protocol;

namespace GaugeActors.Tests.Hub;

/// <summary>A pack with 16-bit counters that is charged at stations and drained between them. Each stay is reported half way, and at its end.</summary>
internal sealed class TravellingPack
{
    private const double AhPerCount = 0.001;
    private const long Hour = 3_600_000;

    private static readonly CounterScale Scale = new() { AhPerCount = AhPerCount, Bits = 16, MaxCurrentA = 5 };

    private readonly string _id;
    private readonly int _stays;
    private readonly long _charged, _discharged;

    public TravellingPack(string id, Random random, int stays)
    {
        (_id, _stays) = (id, stays);
        var (start, previous) = (random.Next(60_000, 65_000), new Dictionary<string, ulong>());
        for (var number = 1; number <= stays; number++)
        {
            _discharged += number == 1 ? 0 : random.Next(100, 2000);
            var station = Stations[random.Next(Stations.Length)];
            var (first, chargedBefore) = (Read(), _charged);
            foreach (var hours in (int[])[1, 2])
            {
                _charged += random.Next(100, 1000);
                Reports.Add(new StayReport
                {
                    PackId = id,
                    Id = (ulong)number,
                    PreviousId = previous.GetValueOrDefault(station),
                    Station = station,
                    StartedAtMs = number * 4 * Hour,
                    IsTimeSure = true,
                    DurationMs = hours * Hour,
                    HasEnded = hours == 2,
                    ChargedAh = (_charged - chargedBefore) * AhPerCount,
                    Counters = new() { First = first, Last = Read(), Scale = Scale },
                });
            }

            previous[station] = (ulong)number;
        }

        Counters Read() => new() { Charge = (start + _charged) & 0xFFFF, Discharge = (start + _discharged) & 0xFFFF };
    }

    public static string[] Stations { get; } = ["north", "east", "south", "west"];

    public List<StayReport> Reports { get; } = [];

    public void AssertStoredIn(HubDatabase database)
    {
        var ledger = database.Read(session => session.Rows(row => UplinkWire.FromBytes<PackLedger>((byte[])row[0]), "SELECT ledger FROM packs WHERE id = @0", _id)).Single();
        Assert.Equal((_stays, _stays), (ledger.Stays, database.Read(session => StayStore.StaysOf(session, _id)).Count(stay => stay.HasEnded)));
        Assert.Equal(_charged * AhPerCount, ledger.ChargedAh, 1e-9);
        Assert.Equal(_discharged * AhPerCount, ledger.DischargedAh, 1e-9);
    }
}
