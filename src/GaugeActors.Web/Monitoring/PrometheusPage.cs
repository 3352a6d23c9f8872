using System.Diagnostics.Metrics;
using Microsoft.AspNetCore.Http;
using Prometheus;

namespace GaugeActors.Web.Monitoring;

/// <summary>
/// Has prometheus-net write out a meter. Its own adapter keeps a series for minutes after the pack has gone, and shares one
/// registry with the host; a new registry for each scrape does neither.
/// </summary>
internal static class PrometheusPage
{
    public static async Task<IResult> OfAsync(Meter meter, CancellationToken cancel)
    {
        var registry = Metrics.NewCustomRegistry();
        var factory = Metrics.WithCustomRegistry(registry);
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == meter)
                listener.EnableMeasurementEvents(instrument);
        };
        listener.SetMeasurementEventCallback<double>((instrument, value, tags, _) => Record(factory, instrument, value, tags.ToArray()));
        listener.Start();
        listener.RecordObservableInstruments();

        using var page = new MemoryStream();
        await registry.CollectAndExportAsTextAsync(page, cancel);
        return Results.Bytes(page.ToArray(), "text/plain; version=0.0.4; charset=utf-8");
    }

    private static void Record(MetricFactory factory, Instrument instrument, double value, KeyValuePair<string, object?>[] tags)
    {
        string[] names = [.. tags.Select(tag => tag.Key)], values = [.. tags.Select(tag => $"{tag.Value}")];
        if (instrument is ObservableCounter<double>)
            factory.CreateCounter(instrument.Name, instrument.Description!, names).WithLabels(values).IncTo(value);
        else
            factory.CreateGauge(instrument.Name, instrument.Description!, names).WithLabels(values).Set(value);
    }
}
