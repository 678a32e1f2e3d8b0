El gobierno presentó el lunes un nuevo plan de vivienda.
El parlamento aprobó la ley por una amplia mayoría.
La oposición votó en contra del presupuesto.
La ministra dijo que la reforma es necesaria.
El presidente firmó el acuerdo el martes por la tarde.
La nueva ley entrará en vigor en enero.
El debate duró más de seis horas.
Los diputados votarán la propuesta la próxima semana.
El gobierno no tiene mayoría en el senado.
La oposición pidió nuevas elecciones.
Las elecciones se celebrarán en octubre.
El partido perdió doce escaños en el norte del país.
Más de la mitad de los votantes apoya la medida.
Una encuesta muestra que el apoyo al gobierno ha caído.
Los resultados se publicarán el domingo por la noche.
El ministro anunció su dimisión en una carta.
Un portavoz del gobierno no quiso hacer comentarios.
El presupuesto incluye más dinero para escuelas y hospitales.
El gobierno quiere reducir los impuestos a las familias.
El senado rechazó el plan por tres votos.
La alcaldesa prometió construir mil viviendas en cuatro años.
El ayuntamiento aprobó el proyecto el jueves.
Los vecinos piden más parques y menos tráfico.
El alcalde visitó el barrio después del incendio.
La ciudad tiene más de dos millones de habitantes.
El ayuntamiento cerrará el centro a los coches.
Las obras comenzarán en marzo y durarán dos años.
El proyecto costará 40 millones de euros.
El nuevo puente unirá el puerto con el centro de la ciudad.
Muchos vecinos se oponen al proyecto.
El banco central subió los tipos de interés.
La inflación bajó al tres por ciento en abril.
Los precios de los alimentos subieron un ocho por ciento.
La economía creció un dos por ciento el año pasado.
El desempleo está en su nivel más bajo en diez años.
Los analistas esperan un crecimiento más lento este año.
El banco mantuvo los tipos sin cambios.
Las exportaciones cayeron por tercer mes consecutivo.
La bolsa cerró con pérdidas el viernes.
El precio del petróleo alcanzó un nuevo récord.
Los salarios crecen menos que los precios.
La deuda pública sigue siendo muy alta.
Las familias gastan más en energía y transporte.
La decisión sorprendió a los mercados.
Los bancos ofrecen menos préstamos a las pequeñas empresas.
El informe advierte del riesgo de una crisis.
La inflación sigue siendo el principal problema de la economía.
Los economistas creen que los precios seguirán subiendo.
Las ventas aumentaron en el primer trimestre.
La moneda perdió valor frente al dólar.
La empresa abrirá una fábrica en el sur del país.
La fábrica dará trabajo a 500 personas.
La empresa anunció el cierre de dos plantas.
Los beneficios del grupo cayeron un diez por ciento.
La directora dijo que no habrá despidos.
La inversión creará cientos de empleos en la región.
La producción de coches eléctricos se duplicó en un año.
Las acciones de la empresa subieron tras el anuncio.
La planta producirá baterías para autobuses y camiones.
Las dos empresas firmaron un contrato de cinco años.
Los trabajadores del puerto comenzaron una huelga el lunes.
Los sindicatos exigen salarios más altos.
La huelga afectó a miles de pasajeros.
Las negociaciones terminaron sin acuerdo.
El sindicato rechazó la última oferta de la empresa.
Las dos partes se reunirán de nuevo el miércoles.
Los conductores piden mejores condiciones de trabajo.
Miles de personas protestaron en la capital.
El acuerdo incluye un aumento salarial del cuatro por ciento.
Los trabajadores volverán al trabajo mañana.
Las fuertes lluvias causaron inundaciones en el este.
El río alcanzó su nivel más alto en treinta años.
Cientos de familias tuvieron que abandonar sus casas.
La tormenta dejó sin electricidad a varios pueblos.
Los bomberos rescataron a doce personas durante la noche.
Varias carreteras siguen cerradas por la nieve.
Las autoridades pidieron a los vecinos que no salgan de casa.
Se espera más lluvia para el fin de semana.
El agua dañó un puente y dos escuelas.
El ejército envió alimentos y agua a la zona.
No hubo heridos, según la policía.
El viento derribó árboles en toda la costa.
Las escuelas permanecerán cerradas hasta el lunes.
El gobierno declaró el estado de emergencia.
Los daños superan los 90 millones de euros.
Un terremoto sacudió la isla el sábado por la mañana.
Los equipos de rescate buscan a tres personas.
Varios edificios sufrieron daños graves.
La ayuda llegó en barco y en helicóptero.
Muchas familias pasaron la noche en una escuela.
El incendio destruyó 300 hectáreas de bosque.
Los bomberos controlaron el fuego después de tres días.
La policía investiga la causa del incendio.
El humo llegó hasta la capital.
El calor y el viento dificultan el trabajo de los bomberos.
Las temperaturas superaron los 40 grados en el sur.
Fue el verano más seco desde 1995.
Dos pueblos fueron evacuados el domingo.
El riesgo de incendios sigue siendo alto.
Los vecinos podrán volver a sus casas mañana.
La sequía amenaza la cosecha de trigo.
Los agricultores piden ayuda al gobierno.
Los embalses están al treinta por ciento de su capacidad.
La falta de agua afecta a toda la región.
La cosecha de este año será menor que la anterior.
El precio del aceite de oliva se duplicó.
Las autoridades limitarán el uso del agua en verano.
No ha llovido en el valle desde febrero.
Muchos agricultores han perdido la mitad de su producción.
El país exporta fruta, vino y café.
El ministerio de salud inició una campaña de vacunación.
La vacuna es gratuita para los niños y las personas mayores.
Los casos de gripe aumentaron en diciembre.
Los hospitales necesitan más médicos y enfermeras.
El nuevo hospital tendrá 400 camas.
Los pacientes esperan meses para una operación.
Los médicos recomiendan beber mucha agua.
El número de casos bajó la semana pasada.
El tratamiento reduce el riesgo de la enfermedad.
Los centros de salud abrirán los sábados.
El virus se extiende rápidamente en invierno.
La campaña durará hasta el final de noviembre.
Cinco pacientes siguen en el hospital.
El gobierno compró tres millones de dosis.
Las zonas rurales tienen pocos médicos.
Los científicos descubrieron una nueva especie de rana.
El estudio fue publicado en una revista científica.
Los investigadores analizaron datos de veinte países.
El equipo trabajó durante cinco años en el proyecto.
Los resultados sorprendieron a los expertos.
La universidad abrirá un centro de investigación.
El satélite enviará imágenes de la Tierra cada día.
Los autores del estudio piden más investigación.
La temperatura del mar ha subido un grado.
El glaciar perdió diez metros de hielo en una década.
El cambio climático amenaza a muchas especies.
La población de ballenas está creciendo de nuevo.
Los científicos creen que el agua está más caliente que antes.
El parque nacional protege aves y bosques.
La contaminación del aire bajó en las grandes ciudades.
Los voluntarios recogieron dos toneladas de plástico en la playa.
El país quiere reducir sus emisiones a la mitad.
Los pescadores dicen que hay menos peces.
La ley prohíbe la pesca en la zona protegida.
Los grupos ecologistas criticaron la decisión.
La energía solar es cada vez más barata.
El parque eólico producirá electricidad para 80 000 hogares.
La última central de carbón cerrará en junio.
El consumo de gas bajó durante el invierno.
La factura de la luz subirá en julio.
La empresa instalará paneles solares en cien escuelas.
El país importa casi toda su energía.
La red eléctrica necesita más inversión.
La construcción de la planta comenzó en mayo.
Un tercio de la electricidad procede del viento.
La nueva línea de tren abrirá en septiembre.
El viaje entre las dos ciudades durará una hora.
Los billetes serán más baratos para los estudiantes.
El aeropuerto canceló más de cien vuelos.
Los trenes circulan con retraso desde esta mañana.
El metro transporta a un millón de pasajeros al día.
La estación estará cerrada durante el mes de agosto.
La ciudad comprará sesenta autobuses eléctricos.
El túnel tiene nueve kilómetros de largo.
Un accidente bloqueó la carretera durante horas.
Decenas de barcos esperan fuera del puerto.
El transporte público será gratuito los domingos.
Las obras terminaron con dos años de retraso.
Habrá un tren cada veinte minutos.
El servicio volvió a la normalidad por la tarde.
El museo abrirá una exposición de arte moderno.
La exposición reúne más de 200 obras.
La entrada será gratuita el primer domingo de cada mes.
El museo recibió un millón de visitantes el año pasado.
Los arqueólogos encontraron los restos de un barco romano.
Las monedas tienen casi dos mil años.
El edificio fue construido en el siglo XVIII.
La biblioteca guarda miles de libros antiguos.
El festival de cine comienza el viernes.
La película ganó el primer premio.
El concierto atrajo a miles de jóvenes.
El teatro reabrió sus puertas después de las obras.
La novela cuenta la historia de una familia de pescadores.
El cuadro fue vendido por seis millones de dólares.
Los objetos se mostrarán al público en primavera.
El equipo local ganó la final por dos goles a uno.
El entrenador dijo que está orgulloso de sus jugadores.
La capitana marcó el gol de la victoria.
El estadio estaba lleno una hora antes del partido.
Es el primer título en la historia del club.
Los aficionados celebraron la victoria en las calles.
El portero no jugará el próximo partido.
La temporada termina en mayo.
Más de diez mil corredores participaron en la carrera.
El segundo gol llegó en el último minuto.
Las clases comenzarán el 9 de septiembre.
Los profesores piden clases más pequeñas.
El ministerio de educación contratará a dos mil profesores.
Los alumnos no podrán usar el teléfono en clase.
Muchos padres apoyan la nueva norma.
El número de estudiantes extranjeros ha aumentado.
Los resultados en matemáticas mejoraron este año.
El programa ofrece becas a jóvenes de zonas rurales.
Uno de cada cinco niños vive en la pobreza.
La escuela del pueblo tiene solo ocho alumnos.
El tribunal anuló la decisión del ayuntamiento.
La policía detuvo a cuatro personas el martes.
El juicio comenzará el próximo mes.
La empresa deberá pagar una multa de dos millones de euros.
El juez pidió más pruebas.
Los abogados dijeron que recurrirán la sentencia.
La investigación sigue abierta.
Los ladrones entraron en el museo por una ventana.
El número de robos bajó en la capital.
La nueva norma protege los datos de los clientes.
Los líderes de los dos países se reunieron en la frontera.
La cumbre terminó con un acuerdo sobre comercio.
Chile y Perú firmaron un acuerdo de pesca.
La Unión Europea ofreció ayuda a la región.
Las conversaciones de paz continuarán en enero.
México es el principal mercado de la empresa.
España recibió más turistas que nunca.
Los ministros hablarán de energía y seguridad.
La frontera estuvo cerrada durante dos semanas.
El tratado necesita el apoyo de todos los miembros.
Los alquileres subieron un doce por ciento en la capital.
Muchos jóvenes no pueden comprar una casa.
El precio de la vivienda sigue subiendo.
Hay miles de pisos vacíos en el centro.
Los hoteles de la costa están casi llenos.
El turismo es la principal fuente de ingresos de la isla.
Los turistas pagarán un impuesto de dos euros por noche.
Los restaurantes no encuentran suficientes trabajadores.
Las tiendas pequeñas temen perder clientes.
La población de la provincia disminuye cada año.
Un ataque informático afectó a varios bancos.
La red llegará a todos los pueblos antes de 2030.
El sistema dejó de funcionar durante cuatro horas.
La empresa pidió disculpas a sus clientes.
La aplicación permite pagar con el teléfono.
La mayoría de los hogares tiene acceso a internet.
El problema fue causado por un error humano.
Los expertos recomiendan cambiar las contraseñas.
La tecnología puede reducir los costes.
El nuevo sistema será más rápido y más seguro.
Según el informe, la situación ha mejorado.
Sin embargo, todavía queda mucho por hacer.
Es demasiado pronto para conocer las causas.
Nadie esperaba un resultado tan bueno.
"Necesitamos más tiempo", dijo la ministra.
"Lo hemos perdido todo", dijo un vecino.
"Es un gran día para la ciudad", dijo el alcalde.
"No vamos a aceptar esta oferta", dijo un portavoz del sindicato.
¿Quién pagará la reforma?
¿Por qué suben tanto los precios?
La medida afectará a unos tres millones de personas.
Las cifras oficiales se conocerán el jueves.
El plan cuenta con el apoyo de los sindicatos.
La reunión fue aplazada hasta el viernes.
Por primera vez, las mujeres son mayoría en el parlamento.
El objetivo es reducir el tráfico en el centro.
Los críticos dicen que el plan llega tarde.
El gobierno regional pagará la mitad del coste.
Al menos siete personas resultaron heridas.
La situación es peor en el oeste del país.
El banco central espera que la inflación baje el próximo año.
Los tipos de interés están en su nivel más alto desde 2008.
Las hipotecas serán más caras para muchas familias.
El banco advirtió que la economía crecerá menos.
La próxima reunión del banco será en junio.
Los precios de la energía bajaron en marzo.
El desempleo subió entre los jóvenes.
Los analistas no esperaban la decisión.
Las empresas temen una caída de las ventas.
El crecimiento fue mayor de lo esperado.
El nivel del río comenzó a bajar el martes.
Las inundaciones destruyeron decenas de casas en el valle.
Las lluvias continuarán hasta el jueves en el norte.
La carretera principal sigue cerrada al tráfico.
El gobierno prometió ayuda para las familias afectadas.
Los bomberos recibieron más de mil llamadas.
La tormenta llegará a la costa esta noche.
El ejército construyó un puente sobre el río.
Tres pueblos siguen sin agua ni electricidad.
Los voluntarios limpiaron las calles del pueblo.
La huelga del puerto entra en su segunda semana.
Los sindicatos y la empresa alcanzaron un acuerdo.
La empresa ofrece un aumento del dos por ciento.
Los camiones no pueden entrar en el puerto.
Las negociaciones continuarán mañana en el ministerio.
Los exportadores de fruta temen grandes pérdidas.
Los trabajadores rechazaron el acuerdo en una votación.
El gobierno pidió calma a las dos partes.
La huelga cuesta millones de euros cada día.
Los barcos llevan alimentos y medicinas.
La línea unirá la capital con la costa.
Los primeros trenes salieron de la estación a las seis.
El billete costará quince euros.
El ministerio espera cuatro millones de pasajeros al año.
El viaje en autobús dura casi cinco horas.
La línea tiene siete estaciones y dos túneles.
Las obras costaron el doble de lo previsto.
Los pasajeros se quejan de los retrasos.
El tren es más rápido que el coche.
El aeropuerto tendrá una nueva terminal.
La campaña contra la gripe comenzará en octubre.
Los médicos recomiendan la vacuna a las personas mayores.
Los hospitales están llenos este invierno.
Las enfermeras visitarán las escuelas de la región.
El ministerio de salud confirmó veinte nuevos casos.
Las vacunas llegarán a los centros de salud esta semana.
La enfermedad es más grave en los niños pequeños.
No es necesario pedir cita.
Cada dosis cuesta unos nueve euros.
La salud es la principal preocupación de los votantes.
La sequía es la peor en cuarenta años.
Los agricultores no pueden regar sus campos.
El precio del pan y del trigo subió en agosto.
El ministro de agricultura visitó la zona el miércoles.
Los embalses del sur están casi vacíos.
La ciudad cerró sus fuentes para ahorrar agua.
Los expertos no esperan lluvias antes del otoño.
La producción de aceite cayó a la mitad.
El plan incluye préstamos para los agricultores.
El consumo de agua aumenta con el calor.
Los arqueólogos trabajan en la zona desde abril.
Un pescador encontró los restos cerca de la playa.
El barco transportaba vino y aceite.
Los restos están a veinte metros de profundidad.
El museo de la ciudad guardará las monedas.
Los investigadores creen que el edificio era un mercado.
Los objetos están en muy buen estado.
La policía vigila el lugar día y noche.
El descubrimiento cambia la historia de la isla.
El barco se hundió durante una tormenta.
El club ganó la copa por segunda vez.
Miles de aficionados viajaron a la capital.
El equipo perdió solo dos partidos esta temporada.
La entrenadora renovó su contrato por dos años.
Las jugadoras visitarán el ayuntamiento el lunes.
El partido comenzó con media hora de retraso.
El nuevo estadio tendrá 30 000 asientos.
Las entradas para la final se agotaron en un día.
El capitán marcó dos goles en la primera parte.
El club tiene una deuda de ocho millones.
La planta solar es la más grande del país.
Los paneles ocupan 600 hectáreas.
La construcción creará unos 700 empleos.
Los ecologistas temen por las aves de la zona.
Las baterías guardan energía para la noche.
El proyecto reducirá las emisiones de la región.
La empresa invertirá 250 millones de euros.
La mina de carbón cerró hace diez años.
Los hogares pagarán menos por la electricidad.
La planta comenzará a funcionar el próximo verano.
La ley limita la subida de los alquileres.
Los propietarios criticaron la nueva ley.
El gobierno construirá viviendas para jóvenes.
Las familias gastan un tercio de sus ingresos en vivienda.
El texto pasa ahora al senado.
La oposición dijo que la medida no funcionará.
El parlamento debatirá la reforma en febrero.
Los pisos turísticos necesitarán una licencia.
La propuesta recibió 180 votos a favor.
Las grandes ciudades podrán fijar sus propios límites.
Los científicos contaron más de 300 ballenas.
Los barcos deberán reducir su velocidad cerca de la costa.
Los animales llegan cada año en busca de alimento.
La especie estuvo a punto de desaparecer.
El estudio utilizó imágenes de satélite.
El ruido es un problema para los animales.
La caza fue prohibida hace cuarenta años.
Los investigadores volverán a la isla en primavera.
El plástico es una amenaza para el mar.
La universidad publicó los datos el miércoles.
Los teléfonos estarán prohibidos en las escuelas.
Los profesores dicen que los alumnos leen menos.
Los niños pasan tres horas al día frente a una pantalla.
Cada escuela decidirá cómo aplicar la norma.
Los estudiantes protestaron frente al ministerio.
La biblioteca abrirá también por la noche.
Los exámenes se celebrarán en junio.
La educación recibirá más dinero el próximo año.
Algunos padres no están de acuerdo.
El programa comenzó en diez escuelas de la capital.
El mercado central cumple cien años.
La nieve atrajo a muchos turistas a la montaña.
El correo llegará solo tres días por semana.
Las pensiones subirán un tres por ciento en enero.
La feria del libro terminó el domingo.
El ayuntamiento plantará cinco mil árboles.
Cada vez más personas van al trabajo en bicicleta.
La orquesta dará ocho conciertos en Argentina.
El volcán lleva dos meses en calma.
La iglesia necesita un nuevo tejado.
Los productores de leche venden por debajo del coste.
La radio pública cambiará su programación.
El censo muestra un país más viejo y más urbano.
Colombia aumentó sus exportaciones de café.
El presidente hablará al país esta noche.
La comisión presentará su informe en diciembre.
Aún no hay fecha para la votación.
El dinero procede de fondos europeos.
Otros países han tomado medidas similares.
Las autoridades esperan una solución antes del verano.
