using System.Collections.Concurrent;
using PuppeteerSharp;

namespace GaugeActors.Tests.Dashboard;

/// <summary>The dashboard of a real station, open in the system's Chromium.</summary>
internal sealed class DashboardPage(IBrowser browser, IPage page) : IAsyncDisposable
{
    private const string Chromium = "/usr/bin/chromium";
    private const int PatienceMilliseconds = 60_000;

    private TempFolder? _folder;
    private RunningStation? _station;
    private Uri? _address;

    public IPage Page => page;

    public RunningStation Station => _station!;

    /// <summary>Uncaught exceptions, and errors in the console, where breaches of the content security policy go too.</summary>
    public ConcurrentQueue<string> Errors { get; } = new();

    /// <summary>Starts <c>gaugeactors run</c> with these arguments.</summary>
    public static async Task<DashboardPage> OpenAsync(params string[] args)
    {
        var dashboard = await LaunchAsync();
        try
        {
            dashboard._folder = new TempFolder();
            dashboard._station = await RunningStation.StartAsync(["--data", dashboard._folder.Path, .. args]);
            dashboard._address = dashboard._station.Http.BaseAddress;
            return dashboard;
        }
        catch
        {
            await dashboard.DisposeAsync();
            throw;
        }
    }

    /// <summary>For a station that the test hosts itself.</summary>
    public static async Task<DashboardPage> OpenAsync(Uri address)
    {
        var dashboard = await LaunchAsync();
        dashboard._address = address;
        return dashboard;
    }

    public Task VisitAsync() => page.GoToAsync(_address!.ToString());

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
        _station?.Dispose();
        _folder?.Dispose();
    }

    private static async Task<DashboardPage> LaunchAsync()
    {
        Skip.IfNot(File.Exists(Chromium), $"It needs Chromium at {Chromium} (apt install chromium).");

        // Chromium's sandbox can't start as root or in most containers, and it opens only our own page.
        var browser = await Puppeteer.LaunchAsync(new LaunchOptions { ExecutablePath = Chromium, Args = ["--no-sandbox"], DefaultViewport = new() { Width = 1280, Height = 800 } });
        try
        {
            var dashboard = new DashboardPage(browser, await browser.NewPageAsync());
            dashboard.Watch();
            return dashboard;
        }
        catch
        {
            await browser.DisposeAsync();
            throw;
        }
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
