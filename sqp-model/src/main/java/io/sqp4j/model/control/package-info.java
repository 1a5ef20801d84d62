/**
 * Optimal control. {@link io.sqp4j.model.control.OptimalControl} states a problem one stage at a time, {@link
 * io.sqp4j.model.control.ControlProblem} is the ordinary problem that it compiles to, and {@link
 * io.sqp4j.model.control.Controller} follows its solution in real time. {@link
 * io.sqp4j.model.control.Estimation} does the same for moving-horizon estimation.
 */
package io.sqp4j.model.control;
