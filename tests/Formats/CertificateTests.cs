using System.Text.RegularExpressions;

namespace NativeSdp.Tests;

public sealed class CertificateTests
{
    private static readonly SosCertificate s_certificate = SumOfSquares.Solve(
        Polynomial.Parse("x^4*y^2 + x^2*y^4 - 3*x^2*y^2 + 7"), new() { FindsMultiplier = true, FindsLowerBound = true })
            .Certificate!;

    [Fact]
    public void VersionOneStaysReadable()
    {
        using Stream stored = File.OpenRead(Repository.File("tests/Formats/Stored/certificate-1.json"));
        Assert.True(Certificates.Verify(stored).IsValid);
    }

    [Fact]
    public void ChangingAnyDigitOfTheClaimIsCaught()
    {
        string text = "";
        Assert.True(s_certificate.Verify(json => text = json).IsValid);
        int start = text.IndexOf("polynomial", StringComparison.Ordinal);
        Assert.All(new Regex("[0-8]").Matches(text, start), digit => Assert.False(
            s_certificate.Verify(
                json => $"{json[..digit.Index]}{(char)(json[digit.Index] + 1)}{json[(digit.Index + 1)..]}").IsValid));
    }

    [Theory]
    [InlineData("-x^2", "1", """{"weight": "-1", "polynomial": "x"}""", """{"weight": "1", "polynomial": "1"}""",
        "is negative")]
    [InlineData("-x^2", "-1", """{"weight": "1", "polynomial": "x"}""", """{"weight": "-1", "polynomial": "1"}""",
        "is negative")]
    [InlineData("x", "x", """{"weight": "1", "polynomial": "x"}""", "", "do not add up to the multiplier")]
    [InlineData("-1", "x - x", "", "", "multiplier is zero")]
    [InlineData("y", "1", """{"weight": "1", "polynomial": "x*x"}""", """{"weight": "1", "polynomial": "1"}""",
        "is off by")]
    public void AnIdentityThatProvesNothingIsInvalid(
        string polynomial, string multiplier, string squares, string multiplierSquares, string fault)
    {
        Verification outcome = s_certificate.Verify(_ => $$"""
            {"format": "nativesdp-sos-certificate", "version": 1, "polynomial": "{{polynomial}}", "exact": true,
            "multiplier": "{{multiplier}}", "lowerBound": "0", "squares": [{{squares}}],
            "multiplierSquares": [{{multiplierSquares}}]}
            """);
        Assert.False(outcome.IsValid);
        Assert.Contains(fault, outcome.Reason);
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", "format version 2")]
    [InlineData("nativesdp", "other", "not a certificate")]
    [InlineData("\"squares\"", "\"cubes\"", "\"squares\" is missing")]
    [InlineData("\"exact\"", "\"multiplier\"", "a key twice")]
    [InlineData("x^4", "x^99999999999", "limit")]
    [InlineData("\"lowerBound\": \"", "\"lowerBound\": \"1/0 + ", "divides by zero")]
    [InlineData("\"weight\": \"", "\"weight\": \"x*", "must be a number")]
    [InlineData("]\n}", "", "cut off")]
    public void WhatIsNoCertificateIsRefused(string part, string replacement, string cause) =>
        Assert.Contains(cause,
            Assert.Throws<InputException>(() => s_certificate.Verify(json => json.Replace(part, replacement))).Message);

    [Fact]
    public void TheCheckerUsesNoTypeOfTheSearch()
    {
        string[] types = [.. typeof(Polynomial).Assembly.GetTypes()
            .Where(type => type.Namespace == "NativeSdp" && !type.IsNested).Select(type => type.Name)];
        Assert.All(Repository.Files("src/Formats/Certificates/Checker", "*.cs"), file => Assert.DoesNotMatch(
            $@"\b({string.Join('|', types)})\b", Regex.Replace(File.ReadAllText(file), "//.*", "")));
    }
}
