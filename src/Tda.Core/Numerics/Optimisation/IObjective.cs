namespace Tda.Core.Numerics;

/// <summary>A smooth function to maximise under lower bounds, such as a penalised log-likelihood.</summary>
internal interface IObjective
{
    double[] LowerBounds { get; }

    /// <summary>The parameters that stand alone under a logarithm, and so must near their bounds slowly.</summary>
    int[] EndIncrements { get; }

    /// <summary>The number of patients behind the value. Tolerances are per patient.</summary>
    double Weight { get; }

    /// <summary>How many of the parameters, from the first, the information covers.</summary>
    int InformationSize { get; }

    /// <summary>Whether the information is minus the Hessian of all the parameters, and no approximation.</summary>
    bool HasExactInformation { get; }

    /// <summary>The value, or −∞ outside the parameter space. The information goes in its lower triangle.</summary>
    double Evaluate(double[] parameters, double[] gradient, double[]? information);

    /// <summary>
    /// At the last point: turns the gradient of the parameters that the information does not cover into their step, in place.
    /// </summary>
    Action<double[]> StepOfRest();
}
