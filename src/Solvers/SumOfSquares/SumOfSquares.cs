namespace NativeSdp;

/// <summary>The answer for a polynomial: it has either a certificate or a refutation.</summary>
/// <param name="Report">How the search ended.</param>
/// <param name="Certificate">
/// The squares. Unless the status is optimal or they are exact, they are only the best found.
/// </param>
/// <param name="Refutation">The evidence that there are none.</param>
public sealed record SosResult(SolveReport Report, SosCertificate? Certificate, SosRefutation? Refutation);

/// <summary>
/// Writes a polynomial as a sum of few squares, with rational coefficients where it can. For many polynomials over one
/// basis, see <see cref="SumOfSquaresSolver"/>.
/// </summary>
public static class SumOfSquares
{
    /// <summary>Finds squares, or evidence that there are none.</summary>
    /// <exception cref="ArgumentException">
    /// The problem is past a limit, or the multiplier is not a sum of squares.
    /// </exception>
    public static SosResult Solve(
        Polynomial polynomial, SosOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(polynomial);
        (options ??= new()).Validate();
        return new SosSearch(polynomial, options, cancellationToken).Run();
    }
}
