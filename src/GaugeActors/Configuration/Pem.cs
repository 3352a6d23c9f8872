using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GaugeActors.Configuration;

/// <summary>Reads the PEM files that settings name.</summary>
internal static class Pem
{
    public static X509Certificate2Collection Authorities(string file)
    {
        var authorities = new X509Certificate2Collection();
        authorities.ImportFromPemFile(file);
        return authorities.Count > 0 ? authorities : throw new CryptographicException($"{file} holds no PEM certificate.");
    }

    public static X509Certificate2 Certificate(string file, string? keyFile)
    {
        // Windows can't use a key for TLS straight from PEM.
        using var pem = X509Certificate2.CreateFromPemFile(file, keyFile);
        return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null);
    }
}
