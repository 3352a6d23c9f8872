using Akka.Actor;
using Akka.Hosting;
using Akka.TestKit.Xunit2;
using GaugeActors.Simulation;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GaugeActors.Tests.Runtime;

/// <summary>In a host's own actor system, on its real dispatchers.</summary>
public sealed class EmbeddingTests : TestKit
{
    private static readonly TimeSpan Patience = Seconds(60);

    [Fact]
    public async Task A_host_gets_typed_answers_updates_and_a_power_down_save()
    {
        using var folder = new TempFolder();
        var clock = new VirtualClock();
        var rig = new SimulatedRig(clock);
        var cell = new ModelCell(clock);
        var chip = (SimulatedMonitor)rig.AddBay("A1", rig.AddHdqLine("line"), "bq2019").Insert(cell);

        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddAkka("host", akka => akka
            .AddHocon($"akka.loglevel = off, gauge-actors {{ timers.update = 6m, journal.folder = \"{folder.Path}\" }}", HoconAddMode.Prepend)
            .WithGaugeActors(rig.Configure));
        using var host = builder.Build();
        await host.StartAsync();

        var actor = host.Services.GetRequiredService<IRequiredActor<GaugeStation>>().ActorRef;
        actor.Tell(new SubscribeToPacks(TestActor));
        Assert.Equal(chip.Id, (await ExpectMsgAsync<PackUpdate>(Patience)).Pack.Id);

        cell.Draw(1);
        clock.Advance(Minutes(6));
        var station = host.Services.GetGaugeStation();
        using var timeout = new CancellationTokenSource(Patience);
        Assert.Equal(0.1, (await station.WatchAsync(timeout.Token).FirstAsync(update => update.Pack.DischargedAh > 0)).Pack.DischargedAh, 3);
        Assert.Equal("A1", (await station.GetPackAsync(chip.Id))!.Bay);
        Assert.Equal("akka.persistence.journal.inmem", host.Services.GetRequiredService<ActorSystem>().Settings.Config.GetString("akka.persistence.journal.plugin"));

        await host.StopAsync();
        Assert.Equal(1, chip.FlashErases);
    }
}
