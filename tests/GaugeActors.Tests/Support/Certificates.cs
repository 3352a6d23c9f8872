using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GaugeActors.Tests.Support;

internal static class Certificates
{
    /// <summary>Writes NAME.pem and NAME.key. With no authority, it makes one.</summary>
    public static X509Certificate2 Issue(TempFolder folder, string name, X509Certificate2? authority = null, string address = "127.0.0.1")
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Parse(address));
        request.CertificateExtensions.Add(authority is null ? new X509BasicConstraintsExtension(true, false, 0, true) : names.Build());
        var certificate = authority is null
            ? request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1))
            : request.Create(authority, authority.NotBefore, authority.NotAfter, [(byte)name[0]]);
        folder.Write($"{name}.pem", certificate.ExportCertificatePem());
        folder.Write($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return certificate;
    }
}
