using GaugeActors.Devices;
using GaugeActors.Devices.Bms;

namespace GaugeActors.Tests.Devices.Bms;

public class PackChangeTests
{
    [Theory]
    [InlineData(0, -15, false)]
    [InlineData(-2, -15, false)]
    [InlineData(0, 0, true)]
    [InlineData(-2, -2, true)]
    public void A_fall_to_empty_is_another_pack_unless_a_peak_of_the_load_explains_it(double beforeA, double nowA, bool isOther)
    {
        var before = new BmsValues(new Reading { VoltageV = 44, CurrentA = beforeA }) { SocPercent = 20 };
        var now = new BmsValues(new Reading { VoltageV = 36, CurrentA = nowA }) { SocPercent = 0 };

        Assert.Equal(isOther, PackChange.IsOtherPack(before, now, Seconds(2)));
    }
}
