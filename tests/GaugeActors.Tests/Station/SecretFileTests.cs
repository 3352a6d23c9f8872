using System.Text;
using GaugeActors.Configuration;
using GaugeActors.Uplink.Link;
using GaugeActors.Web;

namespace GaugeActors.Tests.Station;

public sealed class SecretFileTests
{
    private const string Token = "0123456789abcdef0123";

    [Theory]
    [InlineData("utf-8", false, "", "")]
    [InlineData("utf-8", true, "", "\r\n")]
    [InlineData("utf-8", false, "\n", "\n \n\t\n")]
    [InlineData("utf-16", true, "", "\r\n\r\n")]
    [InlineData("utf-16", false, "", "\r\n")]
    [InlineData("utf-16BE", false, "", "\r")]
    public void A_secret_is_the_same_however_its_file_was_saved(string encodingName, bool hasMark, string before, string after)
    {
        using var folder = new TempFolder();
        var encoding = Encoding.GetEncoding(encodingName);
        string Save(string name, string text)
        {
            File.WriteAllBytes(folder[name], [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(before + text + after)]);
            return folder[name];
        }

        Assert.Equal(" pass wörd ", new Secret(null, Save("password", " pass wörd "), null).Read());
        Assert.Equal(Token, HttpOptions.Load(null, options => options.TokenFile = Save("token", Token + " ")).Token);

        var credentials = new CredentialFile(folder.Path);
        var credential = credentials.For("code");
        Save(CredentialFile.FileName, File.ReadAllText(folder[CredentialFile.FileName]));
        Assert.Equal(credential, credentials.For("code"));

        using var made = Certificates.Issue(folder, "ca");
        using var read = Pem.Certificate(Save("ca.pem", File.ReadAllText(folder["ca.pem"])), Save("ca.key", File.ReadAllText(folder["ca.key"])));
        Assert.Equal((made.Thumbprint, true), (Pem.Authorities(folder["ca.pem"])[0].Thumbprint, read.HasPrivateKey));
    }
}
