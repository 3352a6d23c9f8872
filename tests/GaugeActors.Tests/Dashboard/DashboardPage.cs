using System.Collections.Concurrent;
using PuppeteerSharp;

namespace GaugeActors.Tests.Dashboard;

/// <summary>The dashboard of a real <c>gaugeactors run</c>, open in the system's Chromium.</summary>
internal sealed class DashboardPage(TempFolder folder, RunningStation station, IBrowser browser, IPage page) : IAsyncDisposable
{
    private const string Chromium = "/usr/bin/chromium";
    private const int PatienceMilliseconds = 60_000;

    public IPage Page => page;

    public RunningStation Station => station;

    /// <summary>Uncaught exceptions, and errors in the console, where breaches of the content security policy go too.</summary>
    public ConcurrentQueue<string> Errors { get; } = new();

    public static async Task<DashboardPage> OpenAsync(params string[] args)
    {
        Skip.IfNot(File.Exists(Chromium), $"It needs Chromium at {Chromium} (apt install chromium).");

        // Chromium's sandbox can't start as root or in most containers, and it opens only our own page.
        var browser = await Puppeteer.LaunchAsync(new LaunchOptions { ExecutablePath = Chromium, Args = ["--no-sandbox"], DefaultViewport = new() { Width = 1280, Height = 800 } });
        var folder = new TempFolder();
        DashboardPage dashboard;
        try
        {
            var page = await browser.NewPageAsync();
            dashboard = new DashboardPage(folder, await RunningStation.StartAsync(["--data", folder.Path, .. args]), browser, page);
        }
        catch
        {
            await browser.DisposeAsync();
            folder.Dispose();
            throw;
        }

        dashboard.Watch();
        return dashboard;
    }

    public Task VisitAsync() => page.GoToAsync(station.Http.BaseAddress!.ToString());

    public Task UntilAsync(string function, params object[] args) =>
        page.WaitForFunctionAsync(function, new WaitForFunctionOptions { PollingInterval = 50 }, args);

    public Task SeeAsync(string selector, string text) =>
        UntilAsync("(selector, text) => [...document.querySelectorAll(selector)].some(e => e.checkVisibility() && e.textContent.includes(text))", selector, text);

    public Task<string> TextAsync(string selector) => page.EvaluateFunctionAsync<string>("selector => document.querySelector(selector).textContent", selector);

    public Task<string> FocusAsync() => page.EvaluateExpressionAsync<string>("document.activeElement.ariaLabel ?? document.activeElement.textContent");

    /// <summary>Types and presses Enter, as a barcode reader does.</summary>
    public async Task EnterAsync(string selector, string text)
    {
        await page.WaitForSelectorAsync(selector, new WaitForSelectorOptions { Visible = true });
        await page.TypeAsync(selector, text);
        await page.Keyboard.PressAsync("Enter");
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        station.Dispose();
        folder.Dispose();
    }

    private void Watch()
    {
        page.DefaultTimeout = PatienceMilliseconds;
        page.PageError += (_, error) => Errors.Enqueue(error.Message);
        page.Console += (_, entry) =>
        {
            if (entry.Message.Type == ConsoleType.Error)
                Errors.Enqueue(entry.Message.Text);
        };
    }
}
