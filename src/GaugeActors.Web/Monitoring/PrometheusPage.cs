using System.Diagnostics.Metrics;
using System.Globalization;
using System.IO.Pipelines;
using System.Text;
using System.Text.Unicode;
using GaugeActors.Numbers;
using Microsoft.AspNetCore.Http;

namespace GaugeActors.Web.Monitoring;

/// <summary>
/// Writes a meter in Prometheus's text format, an instrument at a time. A client library keeps an object for each
/// series, and for ten thousand packs that is 150 MB at each scrape.
/// </summary>
internal sealed class PrometheusPage(Meter meter) : IResult
{
    // A double takes at most 24.
    private const int MostValueBytes = 32;

    public async Task ExecuteAsync(HttpContext httpContext)
    {
        httpContext.Response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        var (page, instruments) = (httpContext.Response.BodyWriter, new List<Instrument>());
        using var listener = new MeterListener();
        listener.InstrumentPublished = (instrument, _) =>
        {
            if (instrument.Meter == meter)
                instruments.Add(instrument);
        };
        var (introduced, rounding) = (default(Instrument), default(Rounding));
        listener.SetMeasurementEventCallback<double>((instrument, value, labels, _) =>
        {
            if (instrument != introduced)
                Write(page, $"# HELP {instrument.Name} {instrument.Description}\n# TYPE {instrument.Name} {(instrument is ObservableCounter<double> ? "counter" : "gauge")}\n");
            introduced = instrument;
            WriteSample(page, instrument.Name, labels, rounding.Apply(value));
        });
        listener.Start();
        foreach (var instrument in instruments)
        {
            rounding = Rounding.For(instrument.Name);
            listener.EnableMeasurementEvents(instrument);
            listener.RecordObservableInstruments();
            listener.DisableMeasurementEvents(instrument);
            await page.FlushAsync(httpContext.RequestAborted);
        }
    }

    private static void WriteSample(PipeWriter page, string name, ReadOnlySpan<KeyValuePair<string, object?>> labels, double value)
    {
        Write(page, name);
        for (var index = 0; index < labels.Length; index++)
        {
            Write(page, index == 0 ? "{" : ",");
            Write(page, labels[index].Key);
            Write(page, "=\"");
            Write(page, Escape(labels[index].Value as string ?? ""));
            Write(page, index == labels.Length - 1 ? "\"}" : "\"");
        }

        if (double.IsInfinity(value))
            Write(page, value > 0 ? " +Inf\n" : " -Inf\n");
        else if (Utf8.TryWrite(page.GetSpan(MostValueBytes), CultureInfo.InvariantCulture, $" {value}\n", out var written))
            page.Advance(written);
    }

    private static string Escape(string label) =>
        label.Replace("\\", "\\\\", StringComparison.Ordinal).Replace("\"", "\\\"", StringComparison.Ordinal).Replace("\n", "\\n", StringComparison.Ordinal);

    private static void Write(PipeWriter page, string text) => page.Advance(Encoding.UTF8.GetBytes(text, page.GetSpan(Encoding.UTF8.GetMaxByteCount(text.Length))));
}
