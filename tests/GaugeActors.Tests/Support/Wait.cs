using System.Runtime.CompilerServices;

namespace GaugeActors.Tests.Support;

/// <summary>Waits on a condition, for what runs in real time.</summary>
internal static class Wait
{
    public static async Task UntilAsync(Func<Task<bool>> condition, [CallerArgumentExpression(nameof(condition))] string what = "")
    {
        using var patience = new CancellationTokenSource(Minutes(1));
        using var ticks = new PeriodicTimer(TimeSpan.FromMilliseconds(25));
        while (!await condition() && await ticks.WaitForNextTickAsync())
            Assert.False(patience.IsCancellationRequested, $"It never came true: {what}");
    }

    public static Task UntilAsync(Func<bool> condition, [CallerArgumentExpression(nameof(condition))] string what = "") =>
        UntilAsync(() => Task.FromResult(condition()), what);
}
