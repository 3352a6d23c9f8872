using GaugeActors.Web.Dashboard;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace GaugeActors.Tests.Dashboard;

public sealed class DashboardRoutesTests
{
    [Fact]
    public async Task Under_a_prefix_the_page_gains_a_slash_so_that_its_relative_links_work()
    {
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions());
        builder.WebHost.UseKestrel().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        await using var app = builder.Build();
        DashboardRoutes.Map(app.MapGroup("/depot"), new Web.Access.AccessControl(new Web.HttpOptions()));
        await app.StartAsync();

        using var http = new HttpClient();
        using var page = await http.GetAsync($"{app.Urls.Single()}/depot");
        Assert.Contains("default-src 'none'", page.Headers.GetValues("Content-Security-Policy").Single());
        Assert.Contains("src=\"dashboard/app.js\"", await page.Content.ReadAsStringAsync());

        using var script = await http.GetAsync(new Uri(page.RequestMessage!.RequestUri!, "dashboard/app.js"));
        Assert.Equal("text/javascript", script.Content.Headers.ContentType?.MediaType);
    }
}
